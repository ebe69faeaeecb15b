#include "solvers/stopping.hpp"

#include <cmath>

#include "support/error.hpp"

namespace flippa {
namespace {

struct Tolerance {
  // As shares of the eigenvalue: the residual that counts as converged, and how far above it a proof starts.
  double residual, headroom;
  // A proof shows that a higher value would have under 1 / (this * size) of the start vector's weight.
  double unlikeliness;
};

// A random start has so little weight on a given direction once in sqrt(pi / 2 * unlikeliness) times: in 125, and in
// two million. The residual for few digits is fitted to `npm run accuracy`.
constexpr Tolerance toleranceFor(Digits digits) {
  constexpr Tolerance kTolerances[] = {{3e-4, 4e-4, 1e4}, {1e-7, 8e-7, 3e12}, {1e-11, 1e-10, 3e12}};
  return kTolerances[static_cast<size_t>(digits)];
}

// A bound that has only to reject a component needs the value to about three digits.
constexpr double kRoughResidual = 3e-3;

// As shares of the eigenvalue: the most that coarse products move it, and the range in which its gap is looked for.
// The least gap is still many times what they typically move one value against another.
constexpr double kCoarseError = 2e-3;
constexpr double kWidestGap = 0.04;
constexpr double kLeastGap = 1e-4;

// As a share of the largest eigenvalue.
constexpr double kRounding = 2e-15;

// An excess so small that the check runs again after the next step.
constexpr double kCheckAgain = 2;

constexpr size_t kMaxSteps = 4000;

}  // namespace

Convergence::Convergence(const Tridiagonal& run, const StoppingRule& rule, size_t size, double scale)
    : run_(run), rule_(rule), size_(size), rounding_(kRounding * scale), invariant_(run.beta().back() <= rounding_) {}

Estimate Convergence::largest() const {
  const double value = run_.largestValue();
  const double excess = excessOfLargest(value);
  if (excess <= 1 || !rule_.bounds) return {excess, value, value};
  if (value > rule_.above) return {run_.residualAt(value) / (kRoughResidual * value), value, INFINITY};
  if (value < rule_.below) return {std::min(excess, excessOfProof(rule_.below)), value, rule_.below};
  return {excess, value, value};
}

Estimate Convergence::coarseBounds(double value) const {
  const double lower = value * (1 - kCoarseError);
  const double ceiling = rule_.below * (1 - kCoarseError);
  if (rule_.bounds && lower > rule_.above)
    return {invariant_ ? 0 : run_.residualAt(value) / (kRoughResidual * value), lower, INFINITY};
  if (rule_.bounds && value < ceiling && !invariant_) return {excessOfProof(ceiling), lower, rule_.below};
  return {INFINITY, lower, INFINITY};
}

// The value is within residual^2 / gap of the eigenvalue (Kato and Temple; Parlett, theorem 11.7.1).
Estimate Convergence::isolated(double overSecond) const {
  const double value = run_.largestValue();
  const double allowed = toleranceFor(rule_.digits).headroom * value * (value - overSecond);
  return {invariant_ || std::pow(run_.residualAt(value), 2) <= allowed ? 0 : kCheckAgain, value, value};
}

double Convergence::levelOverSecond(double value) const {
  double gap = kWidestGap;
  const double leastGap = kLeastGap * rule_.coarseness;
  while (gap >= leastGap && run_.countAbove(value * (1 - gap)) != 1) gap /= 2;
  return gap < leastGap ? 0 : value * (1 - gap);
}

double Convergence::excessOfLargest(double value) const {
  if (invariant_) return 0;
  return value <= rule_.trustedUpTo ? excessOfResidual(run_.residualAt(value), value)
                                    : excessOfProof(ceilingOver(value));
}

double Convergence::excessOfResidual(double residual, double value) const {
  return invariant_ ? 0 : residual / (std::max(0.0, value) * toleranceFor(rule_.digits).residual + rounding_);
}

double Convergence::excessOfProof(double ceiling) const {
  if (invariant_) return 0;
  return std::sqrt(run_.weightAbove(ceiling) * toleranceFor(rule_.digits).unlikeliness * static_cast<double>(size_));
}

double Convergence::ceilingOver(double value) const {
  return value * (1 + toleranceFor(rule_.digits).headroom) + rounding_;
}

void requireProgress(const Tridiagonal& run, const StoppingRule& rule) {
  if (run.size() > kMaxSteps + 4 * rule.count || !std::isfinite(run.beta().back()))
    failToConverge("The Lanczos iteration");
}

size_t stepsToNextCheck(double excess, double pace) {
  return 1 + static_cast<size_t>(pace * std::log10(std::min(excess, 1e12)));
}

}  // namespace flippa
