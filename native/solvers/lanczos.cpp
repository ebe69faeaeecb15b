#include "solvers/lanczos.hpp"

#include <cmath>

#include "kernels/dispatch.hpp"
#include "kernels/word_stream.hpp"
#include "solvers/lapack.hpp"
#include "support/error.hpp"

namespace flippa {
namespace {

// As shares of the eigenvalue: the residual that counts as converged, and how far above it a proof starts.
struct Tolerance {
  double residual, headroom;
};
constexpr Tolerance kLoose{1e-7, 8e-7};
constexpr Tolerance kTight{1e-11, 1e-10};

// A bound that has only to reject a component needs the value to about three digits.
constexpr double kRoughResidual = 3e-3;

// As shares of the eigenvalue: the most that coarse products move it, and the range in which its gap is looked for.
// The least gap is still many times what they typically move one value against another.
constexpr double kCoarseError = 2e-3;
constexpr double kWidestGap = 0.04;
constexpr double kLeastGap = 1e-4;

// A random start puts less than 1 / (this * size) of its weight on a given direction once in two million times.
constexpr double kProofBound = 3e12;

// As a share of the largest eigenvalue.
constexpr double kRounding = 2e-15;

// An excess so small that the check runs again after the next step.
constexpr double kCheckAgain = 2;

constexpr size_t kMaxSteps = 4000;
constexpr size_t kFirstRows = 64;

// From this size on, a step costs far more than the check for one value.
constexpr size_t kLargeSize = 512;

// Lost orthogonality only repeats converged values, which is harmless to a proof about the largest. Small problems
// keep their basis all the same, to end when it is full. So does single precision, whose repeats drift by more
// than the accuracy promised.
template <class T>
bool needsBasis(size_t size, const StoppingRule& rule) {
  const bool provesLargest = rule.count == 1 && rule.trustedUpTo == 0 && !rule.vectors && !rule.precise;
  return !(std::is_same_v<T, double> && provesLargest && size >= kLargeSize);
}

}  // namespace

template <class T>
Lanczos<T>::Lanczos(size_t size, const StoppingRule& rule)
    : size_(size), rule_(rule), stride_(padded(size)), next_(Buffer<T>::zeros(stride_)) {}

template <class T>
size_t Lanczos<T>::bytes(size_t size, const StoppingRule& rule, size_t steps) {
  const size_t basis = needsBasis<T>(size, rule) ? std::min(size, std::max(kFirstRows, steps + steps / 2)) : 2;
  return sizeof(T) * padded(size) * (basis + rule.count + 1);
}

template <class T>
void Lanczos<T>::start(PhiloxStream starts) {
  starts_ = starts;
  attempt_ = 0;
  largest_ = 0;
  finished_ = false;
  coarse_ = rule_.coarseness > 0;
  overSecond_ = 0;
  found_.clear();
  beginAttempt();
}

template <class T>
void Lanczos<T>::beginAttempt() {
  rows_ = 0;
  reserveRows(found_.size() + 1);
  for (const Pair& pair : found_) std::copy_n(pair.vector.data(), stride_, row(rows_++));
  double norm = 0;
  while (norm == 0) {
    WordStream words(starts_, attempt_++, size_);
    for (size_t k = 0; k < size_; k++) next_[k] = static_cast<T>((static_cast<int32_t>(words.next()) + 0.5) * 0x1p-31);
    norm = orthogonalize();
  }
  appendNext(norm);
  tridiagonal_.clear();
  const size_t missing = rule_.floor > 0 ? 0 : rule_.count - std::min(rule_.count, found_.size());
  // Ordinary data take more steps than these, and checks are not free.
  nextCheck_ = std::max<size_t>(size_ < kLargeSize && !rule_.bounds ? 12 : 1, missing > 1 ? 3 * missing : 0);
}

// Goes on from the coarse steps' Ritz vector. Where two values nearly tie, those cannot tell which is the larger, and
// it starts afresh.
template <class T>
void Lanczos<T>::beginExactSteps(double value) {
  coarse_ = false;
  double gap = kWidestGap;
  const double leastGap = kLeastGap * rule_.coarseness;
  while (gap >= leastGap && tridiagonal_.countAbove(value * (1 - gap)) != 1) gap /= 2;
  if (gap < leastGap) return beginAttempt();
  overSecond_ = value * (1 - gap);
  const std::vector<double> ritz = tridiagonal_.vectorAt(value);
  weights_.assign(ritz.begin(), ritz.end());
  next_.clear();
  kernelsFor<T>().addRows(rows(0, rows_), weights_.data(), next_.data());
  rows_ = 0;
  appendNext(nextNorm());
  tridiagonal_.clear();
  nextCheck_ = 1;
}

template <class T>
void Lanczos<T>::reserveRows(size_t count) {
  if (count * stride_ <= basis_.size()) return;
  const size_t room = needsBasis<T>(size_, rule_) ? std::max(kFirstRows, count + count / 2) : 2;
  auto grown = Buffer<T>::uninitialized(std::min(size_, room) * stride_);
  std::copy_n(basis_.data(), rows_ * stride_, grown.data());
  basis_ = std::move(grown);
}

template <class T>
void Lanczos<T>::appendNext(double norm) {
  reserveRows(rows_ + 1);
  T* target = row(rows_++);
  const T* source = next_.data();
  const auto factor = static_cast<T>(1 / norm);
  for (size_t k = 0, end = stride_; k < end; k++) target[k] = source[k] * factor;
}

template <class T>
double Lanczos<T>::nextNorm() const {
  T squares = 0;
  kernelsFor<T>().dotRows({next_.data(), stride_, 1, size_}, next_.data(), &squares);
  return std::sqrt(static_cast<double>(squares));
}

// Takes the basis out of the next vector and returns its norm: 0 if only rounding error is left.
template <class T>
double Lanczos<T>::orthogonalize() {
  weights_.resize(rows_);
  for (int pass = 0; pass < 3; pass++) {
    kernelsFor<T>().dotRows(rows(0, rows_), next_.data(), weights_.data());
    T removed = 0;
    for (T& weight : weights_) {
      removed += weight * weight;
      weight = -weight;
    }
    kernelsFor<T>().addRows(rows(0, rows_), weights_.data(), next_.data());
    const double norm = nextNorm();
    if (norm * norm > removed) return norm;
  }
  return 0;
}

template <class T>
void Lanczos<T>::advance() {
  std::fill(&next_[size_], &next_[stride_], T{});
  T alpha = 0;
  kernelsFor<T>().dotRows(rows(rows_ - 1, 1), next_.data(), &alpha);
  double beta = 0;
  if (rows_ < size_) {
    const size_t terms = tridiagonal_.size() == 0 ? 1 : 2;
    const std::array<T, 2> recurrence{terms == 2 ? static_cast<T>(-tridiagonal_.beta().back()) : 0, -alpha};
    kernelsFor<T>().addRows(rows(rows_ - terms, terms), &recurrence[2 - terms], next_.data());
    beta = needsBasis<T>(size_, rule_) ? orthogonalize() : nextNorm();
  }
  tridiagonal_.append(alpha, beta);
  largest_ = std::max<double>(largest_, alpha);

  const size_t steps = tridiagonal_.size();
  const bool invariant = beta <= kRounding * largest_ || beta == 0;
  if (invariant || steps >= nextCheck_) {
    const double excess = check(invariant);
    if (excess <= 1) return;
    // Convergence is seldom faster than this many steps a decade.
    const double pace = rule_.count > 1 ? 2.5 : (size_ < kLargeSize && !rule_.bounds ? 1.5 : 0.5);
    nextCheck_ = steps + 1 + static_cast<size_t>(pace * std::log10(std::min(excess, 1e12)));
  }
  if (steps > kMaxSteps + 4 * rule_.count || !std::isfinite(beta)) failToConverge("The Lanczos iteration");
  if (!needsBasis<T>(size_, rule_) && rows_ == 2) std::copy_n(row(--rows_), stride_, row(0));
  appendNext(beta);
}

template <class T>
double Lanczos<T>::ceilingOver(double value) const {
  return value * (1 + (rule_.precise ? kTight : kLoose).headroom) + kRounding * largest_;
}

template <class T>
double Lanczos<T>::allowedResidual(double value) const {
  return std::max(0.0, value) * (rule_.precise ? kTight : kLoose).residual + kRounding * largest_;
}

// By what factor Christoffel's bound falls short of proving that no eigenvalue lies above the ceiling.
template <class T>
double Lanczos<T>::gapToProof(double ceiling) const {
  return std::sqrt(tridiagonal_.weightAbove(ceiling) * kProofBound * static_cast<double>(size_));
}

// The same for the largest Ritz value itself, under the rule that its level allows.
template <class T>
double Lanczos<T>::gapToValue(double value) const {
  return value <= rule_.trustedUpTo ? tridiagonal_.residualAt(value) / allowedResidual(value)
                                    : gapToProof(ceilingOver(value));
}

template <class T>
double Lanczos<T>::check(bool invariant) {
  if (coarse_) return checkCoarse(invariant);
  const bool hasAll = found_.size() >= rule_.count;
  if (!hasAll && (found_.empty() || rule_.floor == 0))
    return rule_.count == 1 && !rule_.vectors ? checkSingle(invariant) : checkSeveral(invariant);
  const double ceiling = ceilingOver(std::max(rule_.floor, hasAll ? found_[rule_.count - 1].value : 0));
  if (tridiagonal_.largestValue() > ceiling) return checkSeveral(invariant);
  const double excess = invariant ? 0 : gapToProof(ceiling);
  finished_ = excess <= 1;
  return excess;
}

template <class T>
double Lanczos<T>::checkCoarse(bool invariant) {
  const double value = tridiagonal_.largestValue();
  const double least = value * (1 - kCoarseError);
  const double ceiling = rule_.below * (1 - kCoarseError);
  const double residual = invariant ? 0 : tridiagonal_.residualAt(value);
  double toBound = INFINITY;
  if (rule_.bounds && least > rule_.above) {
    toBound = residual / (kRoughResidual * value);
    upperBound_ = INFINITY;
  } else if (rule_.bounds && value < ceiling && !invariant) {
    toBound = gapToProof(ceiling);
    upperBound_ = rule_.below;
  }
  finished_ = toBound <= 1;
  if (finished_) {
    found_.push_back({least, {}});
    return 0;
  }
  if (invariant && rows_ < size_) {
    coarse_ = false;
    beginAttempt();
    return 0;
  }
  const double toValue = invariant ? 0 : gapToValue(value);
  if (toValue <= 1) beginExactSteps(value);
  return std::min(toBound, toValue);
}

template <class T>
double Lanczos<T>::checkSingle(bool invariant) {
  const double value = upperBound_ = tridiagonal_.largestValue();
  if (overSecond_ > 0) {
    // The value is within residual^2 / gap of the eigenvalue (Kato and Temple; Parlett, theorem 11.7.1).
    finished_ =
        invariant || std::pow(tridiagonal_.residualAt(value), 2) <= kLoose.headroom * value * (value - overSecond_);
    if (finished_) found_.push_back({value, {}});
    return finished_ ? 0 : kCheckAgain;
  }
  double excess = invariant ? 0 : gapToValue(value);
  if (excess > 1 && rule_.bounds && value > rule_.above) {
    excess = tridiagonal_.residualAt(value) / (kRoughResidual * value);
    upperBound_ = INFINITY;
  } else if (excess > 1 && rule_.bounds && value < rule_.below) {
    excess = std::min(excess, gapToProof(rule_.below));
    upperBound_ = rule_.below;
  }
  finished_ = excess <= 1;
  if (finished_) found_.push_back({value, {}});
  return excess;
}

template <class T>
double Lanczos<T>::checkSeveral(bool invariant) {
  const size_t steps = tridiagonal_.size();
  const size_t count = rule_.count;
  const std::vector<double> values = tridiagonal_.leadingValues(std::min(count, steps));
  // The Ritz values that belong among the leading ones; the first always does, or this check would not run.
  size_t wanted = 1;
  while (wanted < values.size() && (rule_.floor == 0 || values[wanted] > rule_.floor) &&
         (count - wanted > found_.size() || values[wanted] > found_[count - wanted - 1].value)) {
    wanted++;
  }
  double excess = 0;
  for (size_t k = wanted; k-- > 0 && !invariant && excess <= 1;) {
    excess = tridiagonal_.interiorResidualAt(values[k]) / allowedResidual(values[k]);
  }
  if (excess > 1) return excess;

  const size_t locked = found_.size();
  const bool trusted = !invariant && locked + wanted >= count && locked == 0 && values.front() <= rule_.trustedUpTo;
  finished_ = trusted || (rows_ == size_ && (locked + wanted >= count || rule_.floor > 0));
  const bool keepsVectors = !finished_ || rule_.vectors;
  const Eigenpairs ritz =
      keepsVectors ? tridiagonalEigenpairs(tridiagonal_.alpha(), tridiagonal_.beta(), wanted) : Eigenpairs{};
  // Values that tie have one estimate between them, so LAPACK's orthogonal vectors have the last word.
  for (size_t k = 0; k < ritz.values.size() && !invariant; k++) {
    const double residual = std::abs(tridiagonal_.beta().back() * ritz.vectors[(k + 1) * steps - 1]);
    excess = std::max(excess, residual / allowedResidual(values[k]));
  }
  if (excess > 1) {
    finished_ = false;
    return excess;
  }

  for (size_t k = 0; k < wanted; k++) {
    Pool::checkpoint();
    Pair pair{values[k], {}};
    if (keepsVectors) {
      pair.vector = Buffer<T>::zeros(stride_);
      weights_.assign(ritz.vectors.data() + k * steps, ritz.vectors.data() + (k + 1) * steps);
      kernelsFor<T>().addRows(rows(locked, steps), weights_.data(), pair.vector.data());
    }
    found_.push_back(std::move(pair));
  }
  std::stable_sort(found_.begin(), found_.end(), [](const Pair& a, const Pair& b) { return a.value > b.value; });
  if (!finished_) beginAttempt();
  return 0;
}

template class Lanczos<float>;
template class Lanczos<double>;

}  // namespace flippa
