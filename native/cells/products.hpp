#pragma once

// Products with a view A. Sparse cells cost their number, and not the size of the matrix.

#include <array>

#include "cells/panels.hpp"
#include "support/interleaved.hpp"

namespace flippa {

// out = A'A vector. The vector is padded with zeros.
void multiplyNormal(const Viewed& viewed, const double* vector, double* out);
// The same for eight vectors, in one pass that costs little more.
void multiplyNormal(const Viewed& viewed, const Interleaved<double>& vectors, const Interleaved<double>& out);

// A times each of the vectors, and A' times each, end to end.
Array<double> multiplyEach(const Viewed& viewed, const Vectors<double>& vectors);
Array<double> multiplyEachTransposed(const Viewed& viewed, const Vectors<double>& vectors);

// How many sparse rows stay in cache from one use to the next: a multiple of the padding, up to kMaxPanelRows.
inline size_t cachedSparseRows(const Sparse& cells) {
  constexpr size_t kCachedValues = 4096;
  return std::min(kMaxPanelRows, padded(1 + kCachedValues * cells.height() / (cells.values.size() + 1)));
}

// The product of a sparse row with a vector.
template <class T>
double sparseDot(const T* values, const uint32_t* indices, size_t count, const double* vector) {
  // Four sums, so that each addition need not wait for the last.
  std::array<double, 4> sums{};
  size_t k = 0;
  for (; k + sums.size() <= count; k += sums.size()) {
    for (size_t part = 0; part < sums.size(); part++) sums[part] += values[k + part] * vector[indices[k + part]];
  }
  for (; k < count; k++) sums[0] += values[k] * vector[indices[k]];
  return sums[0] + sums[1] + sums[2] + sums[3];
}

}  // namespace flippa
