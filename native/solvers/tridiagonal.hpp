#pragma once

#include "support/buffer.hpp"

namespace flippa {

// The symmetric tridiagonal matrix of a Lanczos run. The last beta couples it to the next vector.
class Tridiagonal {
 public:
  void clear();
  void append(double alpha, double beta);

  [[nodiscard]] size_t size() const { return alpha_.size(); }
  [[nodiscard]] const Array<double>& alpha() const { return alpha_; }
  [[nodiscard]] const Array<double>& beta() const { return beta_; }

  // These three take a few passes over the matrix, without division, so they can run after most steps.

  [[nodiscard]] double largestValue() const;
  // The norm of the residual for the largest value's Ritz vector.
  [[nodiscard]] double residualAt(double largest) const;
  // Christoffel's bound on the start vector's squared weight on the eigenvalues from `ceiling` up: the inequality of
  // Chebyshev, Markov and Stieltjes (Szego, "Orthogonal Polynomials", section 3.41). Van Dorsselaer, Hochstenbach and
  // van der Vorst (SIAM J. Matrix Anal. Appl. 22, 2001) turn such a weight into a probable bound on the largest value.
  [[nodiscard]] double weightAbove(double ceiling) const;

  // The largest value's unit eigenvector.
  [[nodiscard]] Array<double> vectorAt(double largest) const;
  // Sturm's count of the values above a level.
  [[nodiscard]] size_t countAbove(double level) const;

  // These two suit any Ritz value, and cost more.

  // Descending.
  [[nodiscard]] Array<double> leadingValues(size_t count) const;
  [[nodiscard]] double interiorResidualAt(double value) const;

 private:
  Array<double> alpha_, beta_, inverseBeta_;
  double upperBound_ = 0;
};

}  // namespace flippa
