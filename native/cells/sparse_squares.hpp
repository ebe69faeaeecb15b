#pragma once

// Weighted sums of the squared cells of a view of sparse cells, without a pass over its zeros. With L the low-rank
// term, a cell's square is L's square, plus an excess where a value is stored. The weighted sums of L's squares along a
// row are a quadratic form in the row's entries of the terms, and likewise for a column.

#include <functional>

#include "cells/bands.hpp"

namespace flippa {

// Sets the weights of some rows from their sums: (first row, count, sums, weights).
using WeighRows = std::function<void(size_t, size_t, const double*, double*)>;

class SparseSquares {
 public:
  // What is kept of each stored value's excess between sweeps.
  enum class Keeps : uint8_t { Nothing, Floats, Doubles };

  // The cells must be sparse.
  SparseSquares(const Viewed& viewed, Keeps keeps);

  static size_t bytes(Shape shape, size_t values, size_t terms, Keeps keeps);

  // Sums each row's squares under the columns' weights, lets `weigh` give the rows theirs, and returns the columns'
  // sums under those.
  Array<double> sweep(const double* columnWeights, const WeighRows& weigh);

  // Whether these unweighted sums are large enough, beside the terms, not to have lost their digits.
  [[nodiscard]] bool keepsDigits(const Array<double>& rowSums, const Array<double>& columnSums) const;

 private:
  void writeExcess(size_t first, size_t count, double* out) const;
  template <class T>
  void sweepRows(size_t first, size_t count, const T* excess, const double* columnWeights, const Vectors<double>& form,
                 const WeighRows& weigh, Vectors<double>& sums) const;

  const Viewed& viewed_;
  const Sparse& cells_;
  Keeps keeps_;
  bool isKept_ = false;
  // The short side's terms, entry by entry, padded for the kernel.
  size_t stride_;
  Buffer<double> shortEntries_;
  Buffer<float> floats_;
  Buffer<double> doubles_;
};

}  // namespace flippa
