#include "trials/interleaved_gram.hpp"

#include <cmath>

#include "solvers/interleaved_lanczos.hpp"
#include "solvers/steps.hpp"

namespace flippa {
namespace {

constexpr size_t kTrials = kInterleaved<float>;
constexpr size_t kHalf = kInterleaved<double>;

// A check costs as much as several steps here, so it waits until most runs are done.
constexpr double kPace = 1.5;
size_t firstCheck(size_t width, const StoppingRule& rule) {
  const double share = rule.bounds || rule.digits == Digits::Few ? 0.7 : 1.15;
  return std::min(width, static_cast<size_t>(std::ceil(share * expectedSteps(width, 1))));
}

constexpr size_t triangle(size_t size) { return size * (size + 1) / 2; }

// The generator's counters for a panel of the tall form, and where each cell finds its signs in their words.
class PanelSigns {
 public:
  PanelSigns(const NullModel& model, Shape shape) : model_(model), shape_(shape), columns_(shape.width()) {
    if (shape.isWide()) {
      for (size_t j = 0; j < columns_.size(); j++) columns_[j] = {static_cast<uint32_t>(4 * j), 0};
    } else {
      placeKeys(0, columns_.size(), 1, columns_.data());
    }
  }

  // Points the panel at the signs of its rows, from `first` on.
  void draw(const uint32_t* trials, size_t first, InterleavedPanel& panel) {
    const size_t count = panel.cells.count;
    blocks_.clear();
    keys_.clear();
    if (shape_.isWide()) {
      placeKeys(first, count, columns_.size(), rows_.data());
      for (const uint32_t block : distinct_) {
        for (size_t i = 0; i < columns_.size(); i++) addCounter(block, i);
      }
    } else {
      for (size_t i = 0; i < count; i++) {
        rows_[i] = {static_cast<uint32_t>(4 * keys_.size()), 0};
        for (const uint32_t block : distinct_) addCounter(block, first + i);
      }
    }
    if (words_.size() < 4 * kTrials * keys_.size())
      words_ = Buffer<uint32_t>::uninitialized(4 * kTrials * keys_.size());
    kernels().interleaved.philoxByTrial(model_.stream(0, kSignStream), trials, blocks_.data(), keys_.data(),
                                        keys_.size(), words_.data());
    panel.words = words_.data();
    panel.rowSigns = rows_.data();
    panel.columnSigns = columns_.data();
  }

 private:
  // For some of the user's columns, each of whose blocks of 128 keys takes this many counters.
  void placeKeys(size_t first, size_t count, size_t counters, SignPlace* places) {
    distinct_.clear();
    for (size_t k = 0; k < count; k++) {
      const uint32_t key = model_.columnKey(first + k);
      const auto index =
          static_cast<size_t>(std::find(distinct_.begin(), distinct_.end(), key / 128) - distinct_.begin());
      if (index == distinct_.size()) distinct_.push_back(key / 128);
      places[k] = {static_cast<uint32_t>(4 * counters * index + key / 32 % 4), key % 32};
    }
  }

  void addCounter(uint32_t block, size_t row) {
    blocks_.push_back(block);
    keys_.push_back(model_.rowKey(row));
  }

  const NullModel& model_;
  Shape shape_;
  std::array<SignPlace, kInterleavedGramRows> rows_{};
  Array<SignPlace> columns_;
  Array<uint32_t> distinct_, blocks_, keys_;
  Buffer<uint32_t> words_;
};

// The projection is that of trials/projection.hpp. The long side's directions join the matrix as columns, so that the
// Gram matrix has B in its last rows.
class InterleavedGram final : public TrialSolver {
 public:
  InterleavedGram(Noise& noise, const NullSource& source, const StoppingRule& rule)
      : source_(source),
        bases_(noise.bases),
        bounds_(rule.bounds),
        width_(source.cells.width()),
        size_(width_ + bases_.longSide.count()),
        panels_(source.cells),
        signs_(source.model, source.cells),
        scratch_(Buffer<float>::uninitialized(size_ * (kInterleavedGramRows + 1) * kTrials)),
        grams_(2 * triangle(size_)),
        projected_(width_),
        lanczos_(width_, rule, firstCheck(width_, rule), kPace) {}

  void begin(size_t slot, uint32_t trial) override { trials_[slot] = trial; }

  void step(const Array<size_t>& slots) override {
    formGrams(slots.size());
    for (size_t first = 0; first < slots.size(); first += kHalf)
      solve(grams_[first / kHalf * triangle(size_)], first, std::min(kHalf, slots.size() - first));
  }

  [[nodiscard]] bool finished(size_t /*slot*/) const override { return true; }
  [[nodiscard]] size_t steps(size_t slot) const override { return outcomes_[slot].steps; }

  bool read(size_t slot, double* values) const override {
    const Outcome& outcome = outcomes_[slot];
    writeEstimate(outcome.estimate, source_.factor, bounds_, values);
    return outcome.estimate.lower >= kSingleCancellation * outcome.beforeProjection;
  }

 private:
  struct Outcome {
    Estimate estimate;
    size_t steps;
    // About the largest eigenvalue without the projection, or 0 if there is none.
    double beforeProjection;
  };

  void formGrams(size_t trials) {
    grams_.clear();
    panels_.forEach(kInterleavedGramRows, [&](Rows<double> cells, size_t first) {
      InterleavedPanel panel{cells,   source_.factor, nullptr,
                             nullptr, nullptr,        bases_.longSide.entries(first, cells.count)};
      signs_.draw(trials_.data(), first, panel);
      kernels().interleaved.addGram(panel, trials, scratch_.data(), grams_[0]);
    });
  }

  // Subtracts B B' from eight Gram matrices, and gives the largest sum of squares of a column of A or of B in each.
  std::array<double, kHalf> subtractCoupling(double* gram) const {
    std::array<double, kHalf> largest{};
    if (size_ + bases_.shortSide.count() == width_) return largest;
    const auto note = [&](const double* squares) {
      for (size_t lane = 0; lane < kHalf; lane++) largest[lane] = std::max(largest[lane], squares[lane]);
    };
    for (size_t j = 0; j < width_; j++) note(gram + (triangle(j) + j) * kHalf);
    for (size_t l = width_; l < size_; l++) {
      const double* coupling = gram + triangle(l) * kHalf;
      std::array<double, kHalf> squares{};
      for (size_t j = 0; j < width_; j++) {
        std::array<double, kHalf> own;
        std::copy_n(coupling + j * kHalf, kHalf, own.data());
        double* row = gram + triangle(j) * kHalf;
        for (size_t k = 0; k <= j; k++) {
          for (size_t lane = 0; lane < kHalf; lane++) row[k * kHalf + lane] -= own[lane] * coupling[k * kHalf + lane];
        }
        for (size_t lane = 0; lane < kHalf; lane++) squares[lane] += own[lane] * own[lane];
      }
      note(squares.data());
    }
    return largest;
  }

  void solve(double* gram, size_t first, size_t count) {
    const std::array<double, kHalf> beforeProjection = subtractCoupling(gram);
    std::array<PhiloxStream, kHalf> starts{};
    for (size_t lane = 0; lane < count; lane++)
      starts[lane] = source_.model.stream(trials_[first + lane], kStartStream);
    const Rows<double> directions = bases_.shortSide.rows();
    for (lanczos_.start(starts.data(), count); !lanczos_.finished(); lanczos_.advance()) {
      const double* vectors = lanczos_.vectors()[0];
      if (directions.count > 0) {
        std::copy_n(vectors, width_ * kHalf, projected_[0]);
        removeAlong(directions, projected_[0]);
        vectors = projected_[0];
      }
      kernels().interleaved.multiplyPacked(gram, width_, vectors, lanczos_.images()[0]);
      removeAlong(directions, lanczos_.images()[0]);
    }
    for (size_t lane = 0; lane < count; lane++)
      outcomes_[first + lane] = {lanczos_.estimate(lane), lanczos_.steps(lane), beforeProjection[lane]};
  }

  NullSource source_;
  const LowRank& bases_;
  bool bounds_;
  size_t width_;
  size_t size_;
  ViewPanels panels_;
  PanelSigns signs_;
  Buffer<float> scratch_;
  Interleaved<double> grams_;
  Interleaved<double> projected_;
  InterleavedLanczos<double> lanczos_;
  std::array<uint32_t, kTrials> trials_{};
  std::array<Outcome, kTrials> outcomes_{};
};

}  // namespace

std::unique_ptr<TrialSolver> makeInterleavedGram(Noise& noise, const NullSource& source, const StoppingRule& rule) {
  return std::make_unique<InterleavedGram>(noise, source, rule);
}

size_t interleavedGramBytes(size_t width, size_t projected) {
  constexpr size_t kLine = 64;
  const size_t size = width + projected;
  // At worst each cell of a panel has a counter of its own, which gives four lines of words.
  const size_t panel = kInterleavedGramRows * (4 * kLine * width + sizeof(double) * padded(width));
  return panel + kLine * (size * (kInterleavedGramRows + 2) + 2 * triangle(size)) +
         InterleavedLanczos<double>::bytes(width);
}

}  // namespace flippa
