#pragma once

// The three ways in which cells are stored.

#include <limits>
#include <variant>

#include "cells/shape.hpp"
#include "kernels/kernels.hpp"
#include "scheduler/pool.hpp"

namespace flippa {

// Signed bytes are stored with 128 added, so that one type serves both kinds.
struct ByteCode {
  int bias = 0;
  // The stored byte that means a missing cell, or -1.
  int missing = -1;
};

// The tall form, row by row, as doubles, floats or bytes.
template <class T>
struct Dense : Shape {
  Buffer<T> values;
  ByteCode code;

  Dense() = default;
  explicit Dense(Shape shape, ByteCode byteCode = {})
      : Shape(shape), values(Buffer<T>::uninitialized(shape.cells())), code(byteCode) {}

  // NaN for a missing cell.
  [[nodiscard]] double decode(T value) const {
    if constexpr (std::is_same_v<T, uint8_t>) {
      return value == code.missing ? std::numeric_limits<double>::quiet_NaN() : value - code.bias;
    } else {
      return value;
    }
  }
  [[nodiscard]] Rows<T> tallRows(size_t first, size_t count) const {
    return {values.data() + first * width(), width(), count, width()};
  }
  // Copies whole rows or columns of the user's matrix, from the given one on.
  void writeLines(const T* cells, size_t count, size_t firstLine, bool columnMajor);
};

// Compressed rows: the user's until `makeTall`, and then the tall form's.
struct Sparse : Shape {
  Array<uint32_t> starts;
  Array<uint32_t> indices;
  Array<double> values;

  [[nodiscard]] SparseRows<double> tallRows(size_t first, size_t count) const {
    return {starts.data() + first, indices.data(), values.data(), count};
  }

  // Checks the structure, sorts each row, sums repeated indices and drops zeros.
  void normalize();
  [[nodiscard]] Dense<double> densify() const;
  void makeTall();
};

using Stored = std::variant<Dense<double>, Dense<float>, Dense<uint8_t>, Sparse>;

inline Shape shapeOf(const Stored& stored) {
  return std::visit([](const Shape& shape) { return shape; }, stored);
}

// Keeps the given rows and columns, which ascend.
template <class T>
void keepOnly(Dense<T>& matrix, const Array<uint32_t>& rows, const Array<uint32_t>& columns);
void keepOnly(Sparse& matrix, const Array<uint32_t>& rows, const Array<uint32_t>& columns);

// Calls visit(states[column], cell, row, column) on every stored cell, in memory order. Only doubles can be changed.
template <class T, class State, class Visit>
void foldColumns(Dense<T>& matrix, Array<State>& states, Visit visit) {
  constexpr size_t kCellsPerCheckpoint = 1 << 16;
  const size_t width = matrix.width();
  const size_t every = ceilDiv(kCellsPerCheckpoint, width);
  const auto cellAt = [&](T& value) -> decltype(auto) {
    if constexpr (std::is_same_v<T, double>) {
      return (value);
    } else {
      return matrix.decode(value);
    }
  };
  for (size_t line = 0, untilCheckpoint = 1; line < matrix.height(); line++) {
    if (--untilCheckpoint == 0) {
      Pool::checkpoint();
      untilCheckpoint = every;
    }
    T* cells = matrix.values.data() + line * width;
    if (matrix.isWide()) {
      State state = states[line];  // A copy stays in registers.
      for (size_t i = 0; i < width; i++) visit(state, cellAt(cells[i]), i, line);
      states[line] = state;
    } else {
      for (size_t j = 0; j < width; j++) visit(states[j], cellAt(cells[j]), line, j);
    }
  }
}

template <class State, class Visit>
void foldColumns(Sparse& matrix, Array<State>& states, Visit visit) {
  for (size_t i = 0; i < matrix.rows; i++) {
    Pool::checkpoint();
    for (size_t k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) {
      visit(states[matrix.indices[k]], matrix.values[k], i, matrix.indices[k]);
    }
  }
}

template <class Cells, class Visit>
void forEachCell(Cells& matrix, Visit visit) {
  Array<uint8_t> none(matrix.columns);
  foldColumns(matrix, none, [&](uint8_t /*state*/, auto&& cell, size_t i, size_t j) { visit(cell, i, j); });
}

}  // namespace flippa
