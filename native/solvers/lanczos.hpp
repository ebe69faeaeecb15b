#pragma once

#include <vector>

#include "kernels/kernels.hpp"
#include "solvers/tridiagonal.hpp"

namespace flippa {

// When Lanczos may stop. Levels are eigenvalues. docs/architecture.md explains the rules.
struct StoppingRule {
  size_t count = 1;
  // A tolerance of 1e-11 in place of 1e-7.
  bool precise = false;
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

// The largest eigenvalues of a symmetric operator with none below zero, by the method of Lanczos ("An iteration method
// for the solution of the eigenvalue problem of linear differential and integral operators", 1950), with full
// reorthogonalisation and locking as in Parlett, "The Symmetric Eigenvalue Problem", chapter 13.
// The caller applies the operator, so that it can advance several runs in one pass over a matrix:
//
//   for (lanczos.start(stream); !lanczos.finished(); lanczos.advance()) multiply(lanczos.vector(), lanczos.image());
//
// One start vector cannot see a repeated value twice, so further attempts look in what is orthogonal to the vectors
// found.
template <class T>
class Lanczos {
 public:
  struct Pair {
    double value;
    Buffer<T> vector;
  };

  Lanczos(size_t size, const StoppingRule& rule);

  // What a run of this many steps holds at most.
  static size_t bytes(size_t size, const StoppingRule& rule, size_t steps);

  // `starts` gives the random start vectors.
  void start(PhiloxStream starts);
  [[nodiscard]] bool finished() const { return finished_; }
  // Both are padded. The vector's padding is zero; the image's may be left with anything.
  [[nodiscard]] const T* vector() const { return row(rows_ - 1); }
  [[nodiscard]] T* image() const { return next_.data(); }
  // Whether the next product may be good to only four digits.
  [[nodiscard]] bool isCoarse() const { return coarse_; }
  void advance();

  // Descending: as many as the rule asks for, or more.
  [[nodiscard]] const std::vector<Pair>& found() const { return found_; }
  // Under a rule with `bounds`, the value found is a lower bound on the largest, and this is an upper one.
  [[nodiscard]] double upperBound() const { return upperBound_; }

 private:
  [[nodiscard]] T* row(size_t index) const { return basis_.data() + index * stride_; }
  [[nodiscard]] Rows<T> rows(size_t first, size_t count) const { return {row(first), stride_, count, size_}; }
  [[nodiscard]] double nextNorm() const;
  [[nodiscard]] double ceilingOver(double value) const;
  [[nodiscard]] double allowedResidual(double value) const;

  void beginAttempt();
  void beginExactSteps(double value);
  void reserveRows(size_t count);
  void appendNext(double norm);
  double orthogonalize();
  [[nodiscard]] double gapToProof(double ceiling) const;
  [[nodiscard]] double gapToValue(double value) const;
  // These return by what factor the error bound exceeds its tolerance, or at most 1 once they have ended the attempt.
  // `invariant` says that the basis spans an invariant subspace, so the Ritz values are exact.
  double check(bool invariant);
  double checkCoarse(bool invariant);
  double checkSingle(bool invariant);
  double checkSeveral(bool invariant);

  size_t size_;
  StoppingRule rule_;
  size_t stride_;
  PhiloxStream starts_{};
  uint32_t attempt_ = 0;
  bool finished_ = true;
  bool coarse_ = false;
  // A level that only the largest value exceeds, where coarse steps have found one.
  double overSecond_ = 0;
  std::vector<Pair> found_;
  // The vectors found in earlier attempts, and then this attempt's.
  Buffer<T> basis_;
  size_t rows_ = 0;
  Buffer<T> next_;
  std::vector<T> weights_;
  Tridiagonal tridiagonal_;
  double largest_ = 0;
  double upperBound_ = 0;
  size_t nextCheck_ = 0;
};

}  // namespace flippa
