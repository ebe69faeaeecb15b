#include "trials/thinned_solver.hpp"

#include "cells/bands.hpp"
#include "solvers/interleaved_lanczos.hpp"
#include "solvers/steps.hpp"

namespace flippa {
namespace {

constexpr size_t kBatchTrials = kInterleaved<float>;

// A step costs far more than a check, so there is one after nearly every step.
constexpr double kCheckPace = 0.5;

// A batch takes as long as its slowest trial, so these first steps cost nothing at the edge of noise. With them,
// fewer trials settle on their second value.
size_t leastSteps(size_t width, const StoppingRule& rule) {
  constexpr double kShareOfUsualSteps = 0.55;
  return rule.trustedUpTo > 0 ? static_cast<size_t>(kShareOfUsualSteps * expectedSteps(width, 1)) : 1;
}

// Rows between checkpoints.
constexpr size_t kStretch = 512;

Vectors<float> narrowed(const Vectors<double>& vectors) {
  Vectors<float> singles(vectors.count(), vectors.length());
  for (size_t l = 0; l < vectors.count(); l++) std::copy_n(vectors[l], vectors.length(), singles[l]);
  return singles;
}

class ThinnedSolver final : public TrialSolver {
 public:
  ThinnedSolver(Noise& noise, const NullSource& source, const StoppingRule& rule, size_t target)
      : source_(source),
        bounds_(rule.bounds),
        cells_(noise.thinned(source.model, target)),
        bands_(Bands::summing(source.cells.height(), cells_.values.size(), source.cells.width())),
        longDirections_(narrowed(noise.bases.longSide)),
        shortDirections_(narrowed(noise.bases.shortSide)),
        signs_(Buffer<std::uint16_t>::uninitialized(cells_.values.size())),
        projected_(source.cells.width()),
        between_(source.cells.height()),
        lanczos_(source.cells.width(), rule, leastSteps(source.cells.width(), rule), kCheckPace) {}

  void begin(size_t slot, uint32_t trial) override {
    trials_[slot] = trial;
    started_ = false;
  }

  void step(const Array<size_t>& slots) override {
    if (!std::exchange(started_, true)) start(slots.size());
    const size_t entries = projected_.length() * kBatchTrials;
    std::copy_n(lanczos_.vectors()[0], entries, projected_[0]);
    removeAlong(shortDirections_.rows(), projected_[0]);
    bands_.forEach([&](size_t /*band*/, size_t begin, size_t end) {
      forEachStretch(begin, end, [&](SparseRows<float> rows, float* lines) {
        kernels().interleaved.gatherSigned(rows, signs_.data(), projected_[0], lines);
      });
    });
    removeAlong(longDirections_.rows(), between_[0]);
    const auto sums = bands_.sum<float>(1, entries, [&](Vectors<float>& own, size_t begin, size_t end) {
      forEachStretch(begin, end, [&](SparseRows<float> rows, const float* lines) {
        kernels().interleaved.scatterSigned(rows, signs_.data(), lines, own[0]);
      });
    });
    removeAlong(shortDirections_.rows(), sums[0]);
    std::copy_n(sums[0], entries, lanczos_.images()[0]);
    lanczos_.advance();
  }

  [[nodiscard]] bool finished(size_t slot) const override { return lanczos_.finished(slot); }
  [[nodiscard]] size_t steps(size_t slot) const override { return lanczos_.steps(slot); }

  bool read(size_t slot, double* values) const override {
    writeEstimate(lanczos_.estimate(slot), source_.factor, bounds_, values);
    return true;
  }

 private:
  void start(size_t count) {
    drawThinnedSigns(cells_, source_.model, trials_.data(), count, signs_.data());
    std::array<PhiloxStream, kBatchTrials> starts{};
    for (size_t slot = 0; slot < count; slot++) starts[slot] = source_.model.stream(trials_[slot], kStartStream);
    lanczos_.start(starts.data(), count);
  }

  // Calls visit(some rows, their lines of `between_`).
  template <class Visit>
  void forEachStretch(size_t begin, size_t end, Visit visit) const {
    for (size_t first = begin; first < end; first += kStretch) {
      Pool::checkpoint();
      visit(cells_.rows(first, std::min(kStretch, end - first)), between_[first]);
    }
  }

  NullSource source_;
  bool bounds_;
  const Thinned& cells_;
  Bands bands_;
  Vectors<float> longDirections_, shortDirections_;
  Buffer<std::uint16_t> signs_;
  Interleaved<float> projected_;
  // The null matrices times the vectors.
  Interleaved<float> between_;
  InterleavedLanczos<float> lanczos_;
  std::array<uint32_t, kBatchTrials> trials_{};
  bool started_ = false;
};

}  // namespace

std::unique_ptr<TrialSolver> makeThinnedSolver(Noise& noise, const NullSource& source, const StoppingRule& rule,
                                               size_t target) {
  return std::make_unique<ThinnedSolver>(noise, source, rule, target);
}

size_t thinnedSolverBytes(Shape shape, size_t projected, size_t target) {
  const size_t sums = Bands::summing(shape.height(), target, shape.width()).count() + 1;
  const size_t lines = shape.height() + (sums + 1) * shape.width();
  return sizeof(float) * (kBatchTrials * lines + projected * (shape.rows + shape.columns)) +
         sizeof(std::uint16_t) * target + InterleavedLanczos<float>::bytes(shape.width());
}

}  // namespace flippa
