#include "trials/solver.hpp"

#include <cmath>

#include "solvers/lapack.hpp"
#include "trials/block_gram.hpp"
#include "trials/interleaved_gram.hpp"
#include "trials/projection.hpp"
#include "trials/thinned_solver.hpp"

namespace flippa {
namespace {

class LapackSolver final : public TrialSolver {
 public:
  LapackSolver(const Route& route, Noise& noise, const NullSource& source, const StoppingRule& rule)
      : svd_(route.kind == RouteKind::Svd),
        factor_(source.factor),
        rule_(rule),
        matrix_(source, route.keeps),
        projected_(noise.cells, matrix_, noise.bases),
        gram_(svd_ ? 0 : matrix_.width) {}

  void begin(size_t /*slot*/, uint32_t trial) override {
    matrix_.draw(trial);
    projected_.update();
  }

  void step(const Array<size_t>& /*slots*/) override {
    if (svd_) {
      values_ = fullSvd(projected_, false, true).values;
      return;
    }
    formGram(projected_, gram_, false);
    values_ = gramEigenpairs(gram_, rule_.count, false, true).values;
    for (double& value : values_) value = std::sqrt(std::max(0.0, value));
  }

  [[nodiscard]] bool finished(size_t /*slot*/) const override { return true; }

  [[nodiscard]] size_t steps(size_t /*slot*/) const override { return 0; }

  bool read(size_t /*slot*/, double* values) const override {
    for (size_t k = 0; k < rule_.count; k++) values[k] = values_[k] / factor_;
    if (rule_.bounds) values[1] = values[0];
    return true;
  }

 private:
  bool svd_;
  double factor_;
  StoppingRule rule_;
  NullMatrix<double> matrix_;
  ProjectedPanels projected_;
  Gram gram_;
  Array<double> values_;
};

template <class T>
class LanczosSolver final : public TrialSolver {
 public:
  LanczosSolver(std::unique_ptr<Products<T>> products, const Route& route, Noise& noise, const NullSource& source,
                const StoppingRule& rule)
      : source_(source), rule_(rule), products_(std::move(products)), sums_(route.slots, source.cells.width()) {
    runs_.reserve(route.slots);
    for (size_t slot = 0; slot < route.slots; slot++) runs_.emplace_back(sums_.length(), rule);
    if (noise.projected() == 0) return;
    auto projection = std::make_unique<Projection<T>>(std::move(products_), noise.bases, source, route);
    projection_ = projection.get();
    products_ = std::move(projection);
  }

  void begin(size_t slot, uint32_t trial) override {
    products_->draw(slot, trial);
    runs_[slot].start(source_.model.stream(trial, kStartStream));
  }

  void step(const Array<size_t>& slots) override {
    pass_.clear();
    for (const size_t slot : slots) {
      std::fill_n(sums_[slot], sums_.stride(), 0.0);
      pass_.push_back({slot, runs_[slot].vector(), sums_[slot], runs_[slot].isCoarse()});
    }
    products_->multiply(pass_);
    for (const size_t slot : slots) {
      std::copy_n(sums_[slot], sums_.length(), runs_[slot].image());
      runs_[slot].advance();
    }
  }

  [[nodiscard]] bool finished(size_t slot) const override { return runs_[slot].finished(); }

  [[nodiscard]] size_t steps(size_t slot) const override { return runs_[slot].steps(); }

  bool read(size_t slot, double* values) const override {
    const auto& found = runs_[slot].found();
    for (size_t k = 0; k < rule_.count; k++) values[k] = std::sqrt(found[k].value) / source_.factor;
    if (rule_.bounds) values[1] = std::sqrt(runs_[slot].upperBound()) / source_.factor;
    if constexpr (std::is_same_v<T, double>) return true;
    const double largest = found.front().value;
    return found[rule_.count - 1].value >= kSingleRange * largest &&
           (projection_ == nullptr || largest >= kSingleCancellation * projection_->largestProduct(slot));
  }

 private:
  NullSource source_;
  StoppingRule rule_;
  std::unique_ptr<Products<T>> products_;
  const Projection<T>* projection_ = nullptr;
  Vectors<double> sums_;
  Array<Lanczos<T>> runs_;
  Array<Product<T>> pass_;
};

}  // namespace

void TrialSolver::runAlone(uint32_t trial) {
  const Array<size_t> first{0};
  begin(0, trial);
  do {
    step(first);
  } while (!finished(0));
}

void writeEstimate(Estimate estimate, double factor, bool bounds, double* values) {
  values[0] = std::sqrt(estimate.lower) / factor;
  if (bounds) values[1] = std::sqrt(estimate.upper) / factor;
}

template <class T>
std::unique_ptr<TrialSolver> makeLanczosSolver(std::unique_ptr<Products<T>> products, const Route& route, Noise& noise,
                                               const NullSource& source, const StoppingRule& rule) {
  return std::make_unique<LanczosSolver<T>>(std::move(products), route, noise, source, rule);
}

template std::unique_ptr<TrialSolver> makeLanczosSolver(std::unique_ptr<Products<float>>, const Route&, Noise&,
                                                        const NullSource&, const StoppingRule&);

std::unique_ptr<TrialSolver> makeSolver(const Route& route, Noise& noise, const NullSource& source,
                                        const StoppingRule& rule) {
  switch (route.kind) {
    case RouteKind::Svd:
    case RouteKind::Gram:
      return std::make_unique<LapackSolver>(route, noise, source, rule);
    case RouteKind::InterleavedGram:
      return makeInterleavedGram(noise, source, rule);
    case RouteKind::BlockGram:
      return makeBlockGram(route, noise, source, rule);
    case RouteKind::Thinned:
      return makeThinnedSolver(noise, source, rule, route.thinTo);
    default:
      return route.single ? makeLanczosSolver(makeProducts<float>(route, noise, source), route, noise, source, rule)
                          : makeLanczosSolver(makeProducts<double>(route, noise, source), route, noise, source, rule);
  }
}

}  // namespace flippa
