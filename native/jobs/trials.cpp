#include "jobs/trials.hpp"

#include <cmath>

#include "scheduler/parallel.hpp"
#include "support/floating_point.hpp"
#include "trials/solver.hpp"

namespace flippa {
namespace {

// Shorter batches end soon enough to count whole trials.
constexpr double kLongSeconds = 0.2;
// A trial takes up to about this many times the expected steps.
constexpr double kProofSteps = 1.5;

TrialSizes sizesOf(const Noise& noise, const TrialsRequest& request) {
  return {noise.cells,
          storageOf(*noise.cells.matrix),
          !noise.cells.view.isIdentity(),
          noise.projected(),
          request.model.permute,
          !request.model.labels.empty(),
          request.count,
          request.solver,
          request.precise,
          request.lean,
          request.bounds ? request.bounds->steps : INFINITY};
}

class Trials final : public Work {
 public:
  Trials(std::shared_ptr<Noise> noise, TrialsRequest request, std::shared_ptr<TrialValues> output,
         std::shared_ptr<ThreadShare> share)
      : noise_(std::move(noise)),
        request_(std::move(request)),
        output_(std::move(output)),
        share_(std::move(share)),
        threads_(std::min({share_->limit, Pool::instance().size(), request_.trials.size()})),
        valuesEach_(request_.bounds ? 2 : request_.count),
        route_(chooseRoute(sizesOf(*noise_, request_))),
        stepCredit_(route_.seconds > kLongSeconds
                        ? static_cast<size_t>(TrialValues::kWholeTrial / (kProofSteps * route_.steps))
                        : 0) {
    std::vector<double>& values = output_->values;
    values.resize(request_.trials.size() * valuesEach_);
    for (size_t k = 1; request_.bounds && k < values.size(); k += 2) values[k] = INFINITY;
  }

  [[nodiscard]] size_t width() const override { return threads_; }
  [[nodiscard]] bool hasMore() const override { return claimed_ < request_.trials.size() && !decided_; }
  [[nodiscard]] double sliceSeconds() const override { return route_.seconds; }

  // Keeps the route's lanes busy until no trial is left, or the slice's turn is over.
  void runSlice() override {
    [[maybe_unused]] const FlushDenormals flush;
    if (!hasMore()) return;
    const ParallelScope scope(share_);
    const Route route = routeForCells();
    const std::unique_ptr<TrialSolver> solver = solverOn(route);
    std::unique_ptr<TrialSolver> fallback;
    std::vector<std::optional<size_t>> running(route.lanes);
    std::vector<size_t> busy;
    std::vector<size_t> credited(route.lanes);
    const auto hasEnded = [&](size_t lane) {
      const bool finished = solver->finished(lane);
      if (finished) record(*solver, lane, *std::exchange(running[lane], std::nullopt), fallback);
      const size_t credit =
          finished ? TrialValues::kWholeTrial : std::min(credited[lane] + stepCredit_, TrialValues::kWholeTrial - 1);
      if (credit > credited[lane]) output_->progress += credit - credited[lane];
      credited[lane] = finished ? 0 : credit;
      return finished;
    };
    for (bool refill = true; !decided_; refill = refill && !Pool::turnIsOver()) {
      for (size_t lane = 0; refill && lane < running.size(); lane++) {
        // Towards the end, leave the other threads their share.
        if (running[lane] || busy.size() * threads_ >= request_.trials.size() - finished_) continue;
        const size_t index = claimed_++;
        if (index >= request_.trials.size()) break;
        running[lane] = index;
        solver->begin(lane, request_.trials[index]);
        busy.push_back(lane);
      }
      if (busy.empty()) return;
      solver->step(busy);
      busy.erase(std::remove_if(busy.begin(), busy.end(), hasEnded), busy.end());
    }
  }

 private:
  // The planned route, or a coarse one if the cells turn out to allow it.
  Route routeForCells() {
    TrialSizes sizes = sizesOf(*noise_, request_);
    sizes.roundable = !request_.fewSigns;
    const Route route = chooseRoute(sizes);
    return coarsenessOn(route) > 0 ? route : route_;
  }

  double coarsenessOn(const Route& route) {
    if (!route.coarse) return 0;
    // The null values of a large matrix lie closer together than coarse bounds can tell, so few would stop early.
    if (route.streams()) return request_.bounds ? 0 : noise_->groupScales().coarseness;
    return noise_->coarseTiles().scale > 0 ? 1 : 0;
  }

  std::unique_ptr<TrialSolver> solverOn(const Route& route) {
    const bool hasDenseSigns = !request_.model.permute && route.method != Route::Sparse;
    const NullSource source{
        route.holdsNoise && !route.readsTiles() ? noise_->held() : noise_->cells, request_.model,
        hasDenseSigns ? &signs_.get([this] { return DenseSigns(request_.model, noise_->cells); }) : nullptr,
        noise_->factor()};
    const auto level = [&](double value) { return std::pow(value * source.factor, 2); };
    StoppingRule rule;
    rule.count = request_.count;
    rule.precise = request_.precise;
    if (request_.solver == Solver::Lanczos && !request_.precise && !request_.fewSigns)
      rule.trustedUpTo = noise_->trustedLevel() * level(1);
    rule.coarseness = coarsenessOn(route);
    if (request_.bounds) {
      rule.bounds = true;
      rule.below = level(request_.bounds->below);
      rule.above = level(request_.bounds->above);
    }
    return makeSolver(route, *noise_, source, rule);
  }

  // `fallback` is made when it is first needed.
  void record(const TrialSolver& solver, size_t lane, size_t index, std::unique_ptr<TrialSolver>& fallback) {
    double* values = &output_->values[index * valuesEach_];
    if (!solver.read(lane, values)) {
      if (!fallback) fallback = solverOn(chooseFallback(sizesOf(*noise_, request_)));
      fallback->begin(0, request_.trials[index]);
      do {
        fallback->step({0});
      } while (!fallback->finished(0));
      fallback->read(0, values);
    }
    finished_++;
    if (request_.bounds) countSide(*request_.bounds, values[0], values[1]);
  }

  void countSide(const BoundsRequest& bounds, double lower, double upper) {
    // An upper bound that is `below` itself has been through a square and a root.
    constexpr double kRounding = 1 + 1e-15;
    if (lower > bounds.above && ++endedAbove_ >= bounds.enoughAbove) decided_ = true;
    if (upper <= bounds.below * kRounding && ++endedBelow_ >= bounds.enoughBelow) decided_ = true;
  }

  std::shared_ptr<Noise> noise_;
  TrialsRequest request_;
  std::shared_ptr<TrialValues> output_;
  std::shared_ptr<ThreadShare> share_;
  size_t threads_;
  size_t valuesEach_;
  Route route_;
  size_t stepCredit_;
  MadeOnce<DenseSigns> signs_;
  std::atomic<size_t> claimed_{0};
  std::atomic<size_t> finished_{0};
  std::atomic<size_t> endedAbove_{0};
  std::atomic<size_t> endedBelow_{0};
  std::atomic<bool> decided_{false};
};

}  // namespace

std::unique_ptr<Work> trialsWork(std::shared_ptr<Noise> noise, TrialsRequest request,
                                 std::shared_ptr<TrialValues> output, std::shared_ptr<ThreadShare> share) {
  return std::make_unique<Trials>(std::move(noise), std::move(request), std::move(output), std::move(share));
}

}  // namespace flippa
