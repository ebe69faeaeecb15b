#include "solvers/lanczos.hpp"

#include <cmath>

#include "solvers/lapack.hpp"

namespace flippa {
namespace {

// From this size on, a step costs far more than the check for one value.
constexpr size_t kLargeSize = 512;

// Lost orthogonality only repeats converged values, which is harmless to a proof about the largest. Small problems
// keep their basis all the same, to end when it is full. So does single precision, whose repeats drift by more
// than the accuracy usually promised.
template <class T>
bool needsBasis(size_t size, const StoppingRule& rule) {
  if (rule.count > 1 || rule.vectors) return true;
  if (rule.digits == Digits::Few) return size <= 2;
  return !(std::is_same_v<T, double> && rule.trustedUpTo == 0 && rule.digits == Digits::Usual && size >= kLargeSize);
}

}  // namespace

template <class T>
Lanczos<T>::Lanczos(size_t size, const StoppingRule& rule)
    : size_(size), rule_(rule), recurrence_(size, needsBasis<T>(size, rule)) {}

template <class T>
size_t Lanczos<T>::bytes(size_t size, const StoppingRule& rule, size_t steps) {
  return Recurrence<T>::bytes(size, needsBasis<T>(size, rule), steps) + sizeof(T) * padded(size) * rule.count;
}

template <class T>
void Lanczos<T>::start(PhiloxStream starts) {
  starts_ = starts;
  draws_ = 0;
  scale_ = 0;
  steps_ = 0;
  found_.clear();
  beginRun(rule_.coarseness > 0 ? Stage::Coarse : exactStage());
}

template <class T>
typename Lanczos<T>::Stage Lanczos<T>::exactStage() const {
  return rule_.count == 1 && !rule_.vectors ? Stage::Largest : Stage::Several;
}

template <class T>
void Lanczos<T>::beginRun(Stage stage) {
  stage_ = stage;
  recurrence_.clear();
  for (const Pair& pair : found_) recurrence_.lock(pair.vector.data());
  recurrence_.startAtRandom(starts_, draws_);
  const size_t missing = rule_.floor > 0 ? 0 : rule_.count - std::min(rule_.count, found_.size());
  // Ordinary data take more steps than these, and checks are not free.
  nextCheck_ = std::max<size_t>(size_ < kLargeSize && !rule_.bounds ? 12 : 1, missing > 1 ? 3 * missing : 0);
}

template <class T>
void Lanczos<T>::advance() {
  recurrence_.extend();
  steps_++;
  const Tridiagonal& run = recurrence_.tridiagonal();
  scale_ = std::max(scale_, run.alpha().back());
  const Convergence state(run, rule_, size_, scale_);
  if (state.isInvariant() || run.size() >= nextCheck_) {
    const double excess = endIfDone(state);
    if (excess <= 1) return;
    // Convergence is seldom faster than this many steps a decade.
    const double pace = rule_.count > 1 ? 2.5 : (size_ < kLargeSize && !rule_.bounds ? 1.5 : 0.5);
    nextCheck_ = run.size() + stepsToNextCheck(excess, pace);
  }
  requireProgress(run, rule_);
  recurrence_.advance();
}

template <class T>
double Lanczos<T>::endIfDone(const Convergence& state) {
  if (stage_ == Stage::Coarse) return endCoarse(state);
  if (stage_ == Stage::Several) return endSeveral(state);
  return endWith(stage_ == Stage::Refining ? state.isolated(overSecond_) : state.largest());
}

template <class T>
double Lanczos<T>::endWith(Estimate estimate) {
  if (estimate.isEnough()) {
    found_.push_back({estimate.lower, {}});
    upperBound_ = estimate.upper;
    stage_ = Stage::Finished;
  }
  return estimate.excess;
}

template <class T>
double Lanczos<T>::endCoarse(const Convergence& state) {
  const double value = recurrence_.tridiagonal().largestValue();
  const double toBounds = endWith(state.coarseBounds(value));
  if (toBounds <= 1) return toBounds;
  const double toValue = state.excessOfLargest(value);
  if (toValue > 1) return std::min(toBounds, toValue);
  const bool brokeDown = state.isInvariant() && !recurrence_.isFull();
  // Rounding errors average out over the cells, and typically move a value by 1e-5.
  if (rule_.digits == Digits::Few && !brokeDown) return endWith({toValue, value, value});
  // Where two values nearly tie, coarse steps cannot tell which is the larger.
  overSecond_ = brokeDown || rule_.digits == Digits::Few ? 0 : state.levelOverSecond(value);
  if (overSecond_ == 0) {
    beginRun(Stage::Largest);
  } else {
    recurrence_.restartFrom(recurrence_.tridiagonal().vectorAt(value).data());
    stage_ = Stage::Refining;
    nextCheck_ = 1;
  }
  return toValue;
}

// Once enough values are found, a run only has to prove that nothing higher is left.
template <class T>
double Lanczos<T>::endSeveral(const Convergence& state) {
  const bool hasAll = found_.size() >= rule_.count;
  if (!hasAll && (found_.empty() || rule_.floor == 0)) return lockConverged(state);
  const double ceiling = state.ceilingOver(std::max(rule_.floor, hasAll ? found_[rule_.count - 1].value : 0));
  if (recurrence_.tridiagonal().largestValue() > ceiling) return lockConverged(state);
  const double excess = state.excessOfProof(ceiling);
  if (excess <= 1) stage_ = Stage::Finished;
  return excess;
}

template <class T>
double Lanczos<T>::lockConverged(const Convergence& state) {
  const Tridiagonal& run = recurrence_.tridiagonal();
  const size_t steps = run.size();
  const size_t count = rule_.count;
  const Array<double> values = run.leadingValues(std::min(count, steps));
  // The Ritz values that belong among the leading ones; the first always does, or this check would not run.
  size_t wanted = 1;
  while (wanted < values.size() && (rule_.floor == 0 || values[wanted] > rule_.floor) &&
         (count - wanted > found_.size() || values[wanted] > found_[count - wanted - 1].value)) {
    wanted++;
  }
  double excess = 0;
  for (size_t k = wanted; k-- > 0 && !state.isInvariant() && excess <= 1;)
    excess = state.excessOfResidual(run.interiorResidualAt(values[k]), values[k]);
  if (excess > 1) return excess;

  const bool hasAll = found_.size() + wanted >= count;
  const bool trusted = !state.isInvariant() && hasAll && found_.empty() && values.front() <= rule_.trustedUpTo;
  const bool isLast = trusted || (recurrence_.isFull() && (hasAll || rule_.floor > 0));
  const bool keepsVectors = !isLast || rule_.vectors;
  const Eigenpairs ritz = keepsVectors ? tridiagonalEigenpairs(run.alpha(), run.beta(), wanted) : Eigenpairs{};
  // Values that tie have one estimate between them, so LAPACK's orthogonal vectors have the last word.
  for (size_t k = 0; k < ritz.values.size(); k++) {
    const double residual = std::abs(run.beta().back() * ritz.vectors[(k + 1) * steps - 1]);
    excess = std::max(excess, state.excessOfResidual(residual, values[k]));
  }
  if (excess > 1) return excess;

  for (size_t k = 0; k < wanted; k++) {
    Pool::checkpoint();
    found_.push_back({values[k], keepsVectors ? recurrence_.combine(&ritz.vectors[k * steps]) : Buffer<T>()});
  }
  std::stable_sort(found_.begin(), found_.end(), [](const Pair& a, const Pair& b) { return a.value > b.value; });
  if (isLast) {
    stage_ = Stage::Finished;
  } else {
    beginRun(Stage::Several);
  }
  return 0;
}

template class Lanczos<float>;
template class Lanczos<double>;

}  // namespace flippa
