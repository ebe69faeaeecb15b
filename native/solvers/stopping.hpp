#pragma once

// When Lanczos may stop. A null value that comes out too low inflates the type I error, and a small residual does not
// rule that out, since the iteration may have settled on the second value. So by default a run ends with a proof:
// Christoffel's bound shows that a higher value would need a very unlikely start vector. Only at the edge of well-mixed
// noise, where the largest values repel each other, is a small residual trusted. That saves a third of the steps.

#include "solvers/tridiagonal.hpp"

namespace flippa {

// How close a singular value must be: within 2e-4 for 99 in 100, within 1e-6, or as close as double precision allows.
enum class Digits : uint8_t { Few, Usual, All };

// Levels are eigenvalues.
struct StoppingRule {
  size_t count = 1;
  Digits digits = Digits::Usual;
  bool vectors = false;
  // Small residuals are trusted while the largest value is at most this. Otherwise it proves that none was missed.
  double trustedUpTo = 0;
  // For one value: coarse products find its vector, and a few exact ones then give the value. This is the
  // error of those products, as a multiple of the usual, or 0 for none. With `bounds` it is at most 1.
  double coarseness = 0;
  // Values after the first that do not exceed this need not be found.
  double floor = 0;
  // With `bounds`, it is enough to put the largest value under `below`, or to find roughly where over `above` it is.
  bool bounds = false;
  double below = 0;
  double above = 0;
};

// What is known of the largest eigenvalue.
struct Estimate {
  // By what factor the error bound exceeds its tolerance. The estimate will do once this is at most 1.
  double excess;
  double lower;
  double upper;

  [[nodiscard]] bool isEnough() const { return excess <= 1; }
};

// A rule applied to a run as it stands. It changes nothing. Each excess is as an Estimate's.
class Convergence {
 public:
  // `scale` is about the operator's norm, to which rounding errors are proportional.
  Convergence(const Tridiagonal& run, const StoppingRule& rule, size_t size, double scale);

  // Whether the vectors span an invariant subspace, so that the Ritz values are exact.
  [[nodiscard]] bool isInvariant() const { return invariant_; }

  // The largest value, or the bounds that the rule asks for.
  [[nodiscard]] Estimate largest() const;
  // Those bounds from coarse products, widened by their error.
  [[nodiscard]] Estimate coarseBounds(double value) const;
  // The largest value, where it alone is known to exceed `overSecond`.
  [[nodiscard]] Estimate isolated(double overSecond) const;
  // A level that the largest Ritz value alone exceeds by more than coarse products can move it, or 0 for a near tie.
  [[nodiscard]] double levelOverSecond(double value) const;

  // For the largest Ritz value: its residual where that is trusted, and else the proof.
  [[nodiscard]] double excessOfLargest(double value) const;
  [[nodiscard]] double excessOfResidual(double residual, double value) const;
  // For the proof that no eigenvalue lies above the ceiling.
  [[nodiscard]] double excessOfProof(double ceiling) const;
  // The ceiling under which a value counts as found.
  [[nodiscard]] double ceilingOver(double value) const;

 private:
  const Tridiagonal& run_;
  const StoppingRule& rule_;
  size_t size_;
  double rounding_;
  bool invariant_;
};

// Throws if a run has taken more steps than any sound operator needs, or has left the finite numbers.
void requireProgress(const Tridiagonal& run, const StoppingRule& rule);

// How many steps to take before the next check, for a run that gains a decade in about `pace` steps or more.
size_t stepsToNextCheck(double excess, double pace);

}  // namespace flippa
