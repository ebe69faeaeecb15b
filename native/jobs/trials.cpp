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

size_t countRuns(const Array<uint32_t>& keys, size_t size) {
  if (keys.empty()) return size;
  size_t runs = 1;
  for (size_t k = 1; k < keys.size(); k++) runs += keys[k] != keys[k - 1] ? 1 : 0;
  return runs;
}

TrialSizes sizesOf(const Noise& noise, const TrialsRequest& request) {
  TrialSizes sizes;
  sizes.shape = noise.cells;
  sizes.storage = storageOf(*noise.cells.matrix);
  sizes.viewed = !noise.cells.view.isIdentity();
  sizes.projected = noise.projected();
  sizes.kind = request.model.kind;
  sizes.runs = countRuns(request.model.rowGroups, sizes.shape.rows);
  sizes.shortRuns = countRuns(request.model.columnGroups, sizes.shape.columns);
  sizes.shape.orient(sizes.runs, sizes.shortRuns);
  sizes.options = request.options;
  sizes.precise = request.precise;
  if (request.bounds) sizes.steps = request.bounds->steps;
  sizes.roundable = !request.fewSigns;
  return sizes;
}

class Trials final : public Work {
 public:
  Trials(std::shared_ptr<Noise> noise, TrialsRequest request, std::shared_ptr<TrialValues> output,
         std::shared_ptr<ThreadShare> share)
      : noise_(std::move(noise)),
        request_(std::move(request)),
        output_(std::move(output)),
        share_(std::move(share)),
        valuesEach_(request_.bounds ? 2 : request_.options.count),
        sizes_(sizesOf(*noise_, request_)),
        route_(chooseRoute(sizes_)) {
    Array<double>& values = output_->values;
    values.resize(request_.trials.size() * valuesEach_);
    for (size_t k = 1; request_.bounds && k < values.size(); k += 2) values[k] = INFINITY;
  }

  [[nodiscard]] size_t width() const override { return threads_; }
  [[nodiscard]] bool hasMore() const override { return claimed_ < request_.trials.size() && !decided_; }
  [[nodiscard]] double sliceSeconds() const override { return route_.seconds; }

  // Keeps the route's slots busy until no trial is left, or the slice's turn is over.
  void runSlice() override {
    [[maybe_unused]] const FlushDenormals flush;
    if (!hasMore()) return;
    const ParallelScope scope(share_);
    const std::unique_ptr<TrialSolver> solver = prepared_ ? solverOn(route_) : prepare();
    const size_t stepCredit = route_.seconds > kLongSeconds
                                  ? static_cast<size_t>(TrialValues::kWholeTrial / (kProofSteps * route_.steps))
                                  : 0;
    const bool batches = route_.traits().batches;
    std::unique_ptr<TrialSolver> fallback;
    Array<std::optional<size_t>> running(route_.slots);
    Array<size_t> busy;
    Array<size_t> credited(route_.slots);
    const auto hasEnded = [&](size_t slot) {
      const bool finished = solver->finished(slot);
      if (finished) record(*solver, slot, *std::exchange(running[slot], std::nullopt), fallback);
      const size_t credit =
          finished ? TrialValues::kWholeTrial : std::min(credited[slot] + stepCredit, TrialValues::kWholeTrial - 1);
      if (credit > credited[slot]) output_->progress += credit - credited[slot];
      credited[slot] = finished ? 0 : credit;
      return finished;
    };
    for (bool refill = true; !decided_; refill = refill && !Pool::turnIsOver()) {
      const bool mayBegin = refill && (!batches || busy.empty());
      for (size_t slot = 0; mayBegin && slot < running.size(); slot++) {
        // Towards the end, leave the other threads their share. A batch costs as much however few it has.
        if (running[slot] || (!batches && busy.size() * threads_ >= request_.trials.size() - finished_)) continue;
        const size_t index = claimed_++;
        if (index >= request_.trials.size()) break;
        running[slot] = index;
        solver->begin(slot, request_.trials[index]);
        busy.push_back(slot);
      }
      if (busy.empty()) return;
      solver->step(busy);
      busy.erase(std::remove_if(busy.begin(), busy.end(), hasEnded), busy.end());
    }
  }

 private:
  // The first slice runs alone, so that the call's other threads are free to help it make what all slices will share.
  std::unique_ptr<TrialSolver> prepare() {
    if (route_.traits().coarse && coarsenessOn(route_) == 0) {
      sizes_.roundable = false;
      route_ = chooseRoute(sizes_);
    }
    output_->route = route_.kind;
    auto solver = solverOn(route_);
    prepared_ = true;
    const size_t slices = ceilDiv(request_.trials.size(), route_.traits().batches ? route_.slots : 1);
    // The Gram matrices of one batch are all that the plan has room for, and the threads share its steps.
    if (route_.kind != RouteKind::BlockGram) threads_ = std::min({share_->limit, Pool::instance().size(), slices});
    if (threads_ > 1) Pool::instance().offerThreads();
    return solver;
  }

  double coarsenessOn(const Route& route) {
    if (!route.traits().coarse) return 0;
    // The null values of a large matrix lie closer together than coarse bounds can tell, so few would stop early.
    if (route.traits().streams) return request_.bounds ? 0 : noise_->groupScales().coarseness;
    return noise_->coarseTiles().scale > 0 ? 1 : 0;
  }

  std::unique_ptr<TrialSolver> solverOn(const Route& route) {
    const bool hasDenseSigns =
        traitsOf(request_.model.kind).flips && route.kind != RouteKind::Sparse && !route.traits().batches;
    const NullSource source{
        route.holdsDoubles ? noise_->held() : noise_->cells, request_.model,
        hasDenseSigns ? &signs_.get([this] { return DenseSigns(request_.model, noise_->cells); }) : nullptr,
        noise_->factor()};
    const auto level = [&](double value) { return std::pow(value * source.factor, 2); };
    StoppingRule rule;
    rule.count = request_.options.count;
    rule.digits = sizes_.digits();
    // On interleaved Gram matrices, the further steps of a proof cost less than a look at the cells.
    const bool mayTrust = route.kind != RouteKind::InterleavedGram && !request_.precise && !request_.fewSigns;
    if (request_.options.solver == Solver::Lanczos && mayTrust)
      rule.trustedUpTo = noise_->trustedLevel(rule.digits == Digits::Few) * level(1);
    rule.coarseness = coarsenessOn(route);
    if (request_.bounds) {
      rule.bounds = true;
      rule.below = level(request_.bounds->below);
      rule.above = level(request_.bounds->above);
    }
    return makeSolver(route, *noise_, source, rule);
  }

  // `fallback` is made when it is first needed.
  void record(const TrialSolver& solver, size_t slot, size_t index, std::unique_ptr<TrialSolver>& fallback) {
    double* values = &output_->values[index * valuesEach_];
    if (!solver.read(slot, values)) {
      if (!fallback) fallback = solverOn(chooseFallback(sizes_));
      fallback->runAlone(request_.trials[index]);
      fallback->read(0, values);
      output_->redone++;
    }
    output_->steps += solver.steps(slot);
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
  size_t valuesEach_;
  TrialSizes sizes_;
  Route route_;
  bool prepared_ = false;
  std::atomic<size_t> threads_{1};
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
