#include "trials/block_gram.hpp"

#include <array>

#include "kernels/dispatch.hpp"
#include "scheduler/parallel.hpp"
#include "trials/products.hpp"

namespace flippa {
namespace {

constexpr size_t kTileCells = kGramTile * kGramTile;

// Floats lose about a unit in the last place for every ten terms at worst. The diagonal, where they would, is in
// doubles.
constexpr size_t kLongestRun = 128;

// Each step reads and writes all the Gram matrices, so it takes as many runs as keep a patch of their products in the
// first-level cache.
constexpr size_t kRunsAtOnce = 24;

// Each trial's lower triangle is in strips of kGramTile columns, row by row from the strip's square on the diagonal.
struct GramLayout {
  size_t strips;

  explicit GramLayout(size_t size) : strips(ceilDiv(size, kGramTile)) {}
  // Where the tile lies that a strip has in the rows of strip `down`.
  [[nodiscard]] size_t at(size_t down, size_t strip) const {
    return (strip * strips - strip * (strip + 1) / 2 + down) * kTileCells;
  }
  // The spare lines keep the trials' tiles from sharing sets of the cache.
  [[nodiscard]] size_t cells() const { return at(strips, strips - 1) + kTileCells / 4; }
};

// The Gram matrices of a batch. The long side's directions join the matrix as columns, which keep their signs, so that
// the last rows hold the projection's coupling.
class Grams {
 public:
  Grams(const NullSource& source, const Vectors<double>& directions)
      : width(source.cells.width()),
        layout(width + directions.count()),
        source_(source),
        directions_(directions),
        rowKeys_(Buffer<uint32_t>::zeros(width)) {
    const Shape shape = source.cells;
    for (size_t i = 0; i < shape.height(); i++) {
      if (i == 0 || longKey(i) != longKey(i - 1) || i - starts_.back() == kLongestRun)
        starts_.push_back(static_cast<uint32_t>(i));
    }
    starts_.push_back(static_cast<uint32_t>(shape.height()));
    for (size_t j = 0; j < width; j++)
      rowKeys_[j] = shape.isWide() ? source.model.rowKey(j) : source.model.columnKey(j);
    packedRows_ = std::min(shape.height(), kRunsAtOnce * kLongestRun);
    packed_ = Buffer<float>::zeros(layout.strips * packedRows_ * kGramTile);
  }

  void start(Array<uint32_t> trials) {
    trials_ = std::move(trials);
    done_ = 0;
    diagonal.assign(width, 0);
    cells_ = {};
    cells_ = Buffer<float>::zeros(trials_.size() * layout.cells());
    signs_ = Buffer<float>::uninitialized(layout.strips * trials_.size() * kRunsAtOnce * kGramTile);
  }

  [[nodiscard]] bool isFormed() const { return done_ + 1 == starts_.size(); }

  void addRuns() {
    const size_t runs = std::min(kRunsAtOnce, starts_.size() - 1 - done_);
    std::array<uint32_t, kRunsAtOnce + 1> starts{};
    for (size_t run = 0; run <= runs; run++) starts[run] = starts_[done_ + run] - starts_[done_];
    const Vectors<double> squares(runs, width);
    parallelFor(runs, [&](size_t run) {
      pack(starts_[done_ + run], starts_[done_ + run + 1], squares[run]);
      drawSigns(run, runs);
    });
    for (size_t run = 0; run < runs; run++) {
      for (size_t j = 0; j < width; j++) diagonal[j] += squares[run][j];
    }
    parallelFor(layout.strips, [&](size_t strip) {
      const auto scratch = Buffer<float>::uninitialized(runs * kTileCells);
      for (size_t down = strip; down < layout.strips; down++) {
        Pool::checkpoint();
        kernels().addBlockGram(
            {packedAt(down, 0), packedAt(strip, 0), signsAt(down, 0, 0, runs), signsAt(strip, 0, 0, runs),
             starts.data(), runs, trials_.size(), &cells_[layout.at(down, strip)], layout.cells()},
            scratch.data());
      }
    });
    done_ += runs;
  }

  [[nodiscard]] float* of(size_t slot) const { return &cells_[slot * layout.cells()]; }

  const size_t width;
  const GramLayout layout;
  // The same in every trial.
  Array<double> diagonal;

 private:
  [[nodiscard]] uint32_t longKey(size_t i) const {
    return source_.cells.isWide() ? source_.model.columnKey(i) : source_.model.rowKey(i);
  }
  [[nodiscard]] float* packedAt(size_t strip, size_t row) const {
    return &packed_[(strip * packedRows_ + row) * kGramTile];
  }
  [[nodiscard]] float* signsAt(size_t strip, size_t slot, size_t run, size_t runs) const {
    return &signs_[((strip * trials_.size() + slot) * runs + run) * kGramTile];
  }

  void pack(size_t begin, size_t end, double* squares) const {
    constexpr size_t kRowsAtOnce = 8;
    std::array<double, kRowsAtOnce> weights;
    weights.fill(source_.factor * source_.factor);
    ViewPanels(source_.cells).forEachIn(begin, end, kRowsAtOnce, [&](Rows<double> panel, size_t first) {
      kernels().addSquares(panel, weights.data(), squares);
      const size_t top = first - starts_[done_];
      for (size_t left = 0; left < width; left += kGramTile) {
        const Rows<double> part{panel.data + left, panel.stride, panel.count, std::min(kGramTile, width - left)};
        kernels().floats.flipRows(part, source_.factor, nullptr, 0, kGramTile, packedAt(left / kGramTile, top));
      }
      // The kernel has written past the last column.
      for (size_t j = width; j < layout.strips * kGramTile; j++) {
        for (size_t i = 0; i < panel.count; i++) {
          const double entry = j - width < directions_.count() ? directions_[j - width][first + i] : 0;
          packedAt(j / kGramTile, top + i)[j % kGramTile] = static_cast<float>(entry);
        }
      }
    });
  }

  void drawSigns(size_t run, size_t runs) const {
    const uint32_t key = longKey(starts_[done_ + run]);
    const bool isWide = source_.cells.isWide();
    const size_t stride = padded(width);
    Array<uint32_t> blocks(stride, key / 128);
    Array<uint32_t> rows(stride, key);
    for (size_t j = 0; j < width; j++) (isWide ? rows : blocks)[j] = isWide ? rowKeys_[j] : rowKeys_[j] / 128;
    Array<uint32_t> words(4 * stride);
    for (size_t slot = 0; slot < trials_.size(); slot++) {
      kernels().philox(source_.model.stream(trials_[slot], kSignStream), blocks.data(), rows.data(), width,
                       words.data(), stride);
      for (size_t strip = 0; strip < layout.strips; strip++) {
        float* signs = signsAt(strip, slot, run, runs);
        std::fill_n(signs, kGramTile, 1.0F);
        for (size_t j = strip * kGramTile; j < std::min(width, (strip + 1) * kGramTile); j++) {
          const uint32_t columnKey = isWide ? key : rowKeys_[j];
          *signs++ = static_cast<float>(
              1 - 2 * static_cast<int>(words[columnKey / 32 % 4 * stride + j] >> columnKey % 32 & 1));
        }
      }
    }
  }

  const NullSource& source_;
  const Vectors<double>& directions_;
  // The keys of the tall form's columns.
  Buffer<uint32_t> rowKeys_;
  Array<uint32_t> starts_;
  size_t done_ = 0;
  Array<uint32_t> trials_;
  size_t packedRows_;
  Buffer<float> packed_, signs_, cells_;
};

// Products with one trial's Gram matrix.
class StripProducts final : public Products<float> {
 public:
  StripProducts(const Grams& grams, size_t slot)
      : grams_(grams),
        cells_(grams.of(slot)),
        vector_(Buffer<float>::zeros(grams.layout.strips * kGramTile)),
        sums_(vector_.size()) {}

  void draw(size_t /*slot*/, uint32_t /*trial*/) override {
    for (size_t j = 0; j < grams_.width; j++) entry(j, j) = 0;
  }

  bool readCoupling(const Vectors<double>& coupling) override {
    for (size_t l = 0; l < coupling.count(); l++) {
      for (size_t j = 0; j < grams_.width; j++) coupling[l][j] = entry(grams_.width + l, j);
    }
    return true;
  }

  void multiply(const Array<Product<float>>& products) override {
    Pool::checkpoint();
    const Product<float>& product = products.front();
    std::copy_n(product.vector, grams_.width, vector_.data());
    std::fill(sums_.begin(), sums_.end(), 0.0);
    const size_t strips = ceilDiv(grams_.width, kGramTile);
    for (size_t strip = 0; strip < strips; strip++) {
      kernels().multiplyStrip(cells_ + grams_.layout.at(strip, strip), (strips - strip) * kGramTile,
                              &vector_[strip * kGramTile], &sums_[strip * kGramTile]);
    }
    for (size_t j = 0; j < grams_.width; j++) product.sum[j] += sums_[j] + grams_.diagonal[j] * vector_[j];
  }

 private:
  [[nodiscard]] float& entry(size_t i, size_t j) const {
    return cells_[grams_.layout.at(i / kGramTile, j / kGramTile) + i % kGramTile * kGramTile + j % kGramTile];
  }

  const Grams& grams_;
  float* cells_;
  Buffer<float> vector_;
  Array<double> sums_;
};

class BlockGram final : public TrialSolver {
 public:
  BlockGram(const Route& route, Noise& noise, const NullSource& source, const StoppingRule& rule)
      : route_(route), noise_(noise), source_(source), rule_(rule), grams_(source_, noise.bases.longSide) {
    route_.slots = 1;
  }

  void begin(size_t slot, uint32_t trial) override {
    outcomes_.resize(slot);
    outcomes_.push_back({trial, Array<double>(rule_.bounds ? 2 : rule_.count)});
    started_ = false;
  }

  void step(const Array<size_t>& /*slots*/) override {
    if (!std::exchange(started_, true)) {
      Array<uint32_t> trials;
      for (const Outcome& outcome : outcomes_) trials.push_back(outcome.trial);
      grams_.start(std::move(trials));
    }
    grams_.addRuns();
    if (grams_.isFormed()) parallelFor(outcomes_.size(), [this](size_t slot) { solve(slot); });
  }

  [[nodiscard]] bool finished(size_t /*slot*/) const override { return grams_.isFormed(); }
  [[nodiscard]] size_t steps(size_t slot) const override { return outcomes_[slot].steps; }

  bool read(size_t slot, double* values) const override {
    std::copy(outcomes_[slot].values.begin(), outcomes_[slot].values.end(), values);
    return outcomes_[slot].isPreciseEnough;
  }

 private:
  struct Outcome {
    uint32_t trial = 0;
    Array<double> values;
    size_t steps = 0;
    bool isPreciseEnough = false;
  };

  void solve(size_t slot) {
    Outcome& outcome = outcomes_[slot];
    const auto solver =
        makeLanczosSolver<float>(std::make_unique<StripProducts>(grams_, slot), route_, noise_, source_, rule_);
    solver->runAlone(outcome.trial);
    outcome.isPreciseEnough = solver->read(0, outcome.values.data());
    outcome.steps = solver->steps(0);
  }

  Route route_;
  Noise& noise_;
  NullSource source_;
  StoppingRule rule_;
  Grams grams_;
  Array<Outcome> outcomes_;
  bool started_ = false;
};

}  // namespace

std::unique_ptr<TrialSolver> makeBlockGram(const Route& route, Noise& noise, const NullSource& source,
                                           const StoppingRule& rule) {
  return std::make_unique<BlockGram>(route, noise, source, rule);
}

size_t blockGramRuns(size_t height, size_t runs) { return runs * ceilDiv(ceilDiv(height, runs), kLongestRun); }
size_t blockGramSteps(size_t height, size_t runs) { return ceilDiv(blockGramRuns(height, runs), kRunsAtOnce); }

size_t blockGramBytes(Shape shape, size_t projected, size_t trials, size_t threads) {
  const GramLayout layout(shape.width() + projected);
  const size_t columns = layout.strips * kGramTile;
  const size_t rows = std::min(shape.height(), kRunsAtOnce * kLongestRun) + (trials + 2) * kRunsAtOnce + 32 * threads;
  return sizeof(float) * (trials * layout.cells() + columns * rows + threads * kRunsAtOnce * kTileCells);
}

}  // namespace flippa
