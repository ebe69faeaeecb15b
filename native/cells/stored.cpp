#include "cells/stored.hpp"

#include <cmath>
#include <numeric>

#include "support/error.hpp"
#include "support/transpose.hpp"

namespace flippa {

template <class T>
void Dense<T>::writeLines(const T* cells, size_t count, size_t firstLine, bool columnMajor) {
  const size_t length = columnMajor ? rows : columns;
  const size_t lines = count / length;
  require(count % length == 0 && firstLine + lines <= (columnMajor ? columns : rows), "the cells do not fit the shape");
  const auto encode = [&](T cell) {
    if constexpr (std::is_same_v<T, uint8_t>) cell = static_cast<T>(cell + code.bias);
    return cell;
  };
  if (columnMajor == isWide()) {
    std::transform(cells, cells + count, values.data() + firstLine * length, encode);
  } else {
    transposeWith(Rows<T>{cells, length, lines, length}, values.data() + firstLine, width(), encode);
  }
}

void Sparse::normalize() {
  require(starts.size() == rows + 1 && starts.front() == 0 && starts.back() == values.size() &&
              indices.size() == values.size() && std::is_sorted(starts.begin(), starts.end()),
          "indptr does not fit the values");
  require(std::all_of(indices.begin(), indices.end(), [&](uint32_t j) { return j < columns; }),
          "an index is out of range");
  Array<double> sums(columns);
  size_t kept = 0;
  for (size_t i = 0, begin = 0; i < rows; i++) {
    Pool::checkpoint();
    const size_t end = starts[i + 1];
    for (size_t k = begin; k < end; k++) {
      // Infinity must not turn into NaN here, or it would pass for a missing value.
      double& sum = sums[indices[k]];
      if (std::isinf(values[k])) {
        sum = values[k];
      } else if (!std::isinf(sum)) {
        sum += values[k];
      }
    }
    if (!std::is_sorted(indices.data() + begin, indices.data() + end))
      std::sort(indices.data() + begin, indices.data() + end);
    for (; begin < end; begin++) {
      const uint32_t j = indices[begin];
      if (sums[j] == 0) continue;
      indices[kept] = j;
      values[kept++] = std::exchange(sums[j], 0);
    }
    starts[i + 1] = static_cast<uint32_t>(kept);
  }
  indices.resize(kept);
  values.resize(kept);
}

Dense<double> Sparse::densify() const {
  Dense<double> dense(*this);
  dense.values.clear();
  for (size_t i = 0; i < rows; i++) {
    Pool::checkpoint();
    for (size_t k = starts[i]; k < starts[i + 1]; k++) dense.values[offset(i, indices[k])] = values[k];
  }
  return dense;
}

void Sparse::makeTall() {
  if (!isWide()) return;
  // Shifted by one, so that filling each column moves its start into place.
  Array<uint32_t> next(columns + 2);
  for (const uint32_t j : indices) next[j + 2]++;
  std::partial_sum(next.begin(), next.end(), next.begin());
  Array<uint32_t> rowIndices(indices.size());
  Array<double> moved(values.size());
  for (size_t i = 0; i < rows; i++) {
    Pool::checkpoint();
    for (size_t k = starts[i]; k < starts[i + 1]; k++) {
      const uint32_t to = next[indices[k] + 1]++;
      rowIndices[to] = static_cast<uint32_t>(i);
      moved[to] = values[k];
    }
  }
  next.pop_back();
  starts = std::move(next);
  indices = std::move(rowIndices);
  values = std::move(moved);
}

template <class T>
void keepOnly(Dense<T>& matrix, const Array<uint32_t>& rows, const Array<uint32_t>& columns) {
  const Shape shape{rows.size(), columns.size()};
  const Array<uint32_t>& lines = shape.isWide() ? columns : rows;
  const Array<uint32_t>& places = shape.isWide() ? rows : columns;
  // Cells only move towards the start, so they need no second array, unless the tall form changes sides.
  const bool inPlace = shape.isWide() == matrix.isWide();
  Buffer<T> moved = inPlace ? Buffer<T>() : Buffer<T>::uninitialized(shape.cells());
  T* target = inPlace ? matrix.values.data() : moved.data();
  const size_t lineStep = inPlace ? matrix.width() : 1;
  const size_t placeStep = inPlace ? 1 : matrix.width();
  for (const uint32_t line : lines) {
    Pool::checkpoint();
    for (const uint32_t place : places) *target++ = matrix.values[line * lineStep + place * placeStep];
  }
  std::fill_n(target, kPadding, T{});
  if (!inPlace) matrix.values = std::move(moved);
  static_cast<Shape&>(matrix) = shape;
}

void keepOnly(Sparse& matrix, const Array<uint32_t>& rows, const Array<uint32_t>& columns) {
  constexpr uint32_t kDropped = UINT32_MAX;
  Array<uint32_t> renumbered(matrix.columns, kDropped);
  for (size_t j = 0; j < columns.size(); j++) renumbered[columns[j]] = static_cast<uint32_t>(j);
  Array<uint32_t> starts{0};
  uint32_t kept = 0;
  for (const uint32_t i : rows) {
    Pool::checkpoint();
    for (size_t k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) {
      const uint32_t j = renumbered[matrix.indices[k]];
      if (j == kDropped) continue;
      matrix.indices[kept] = j;
      matrix.values[kept++] = matrix.values[k];
    }
    starts.push_back(kept);
  }
  matrix.indices.resize(kept);
  matrix.values.resize(kept);
  matrix.starts = std::move(starts);
  static_cast<Shape&>(matrix) = {rows.size(), columns.size()};
}

template struct Dense<double>;
template struct Dense<float>;
template struct Dense<uint8_t>;
template void keepOnly(Dense<double>&, const Array<uint32_t>&, const Array<uint32_t>&);
template void keepOnly(Dense<float>&, const Array<uint32_t>&, const Array<uint32_t>&);
template void keepOnly(Dense<uint8_t>&, const Array<uint32_t>&, const Array<uint32_t>&);

}  // namespace flippa
