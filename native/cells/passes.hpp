#pragma once

// What the methods ask of a view, each in a pass or a few over its stored cells. types/backend.ts documents them.

#include "cells/sparse_squares.hpp"

namespace flippa {

// A view of up to this many cells, 2 MB, stays in cache, so `balance` writes it out once for all its steps.
constexpr size_t kMostHeldToBalance = size_t{1} << 18;

inline SparseSquares::Keeps keptToBalance(bool fast) {
  return fast ? SparseSquares::Keeps::Floats : SparseSquares::Keeps::Doubles;
}

struct Measures {
  Array<double> rowSquares, columnSquares, rowProducts, columnProducts;
};

struct Balance {
  Array<double> rowFactors, columnFactors;
};

struct MissingCells {
  Array<uint32_t> starts, rows;
};

Measures measure(const Viewed& viewed, const LowRank& bases);
Balance balance(const Viewed& given, size_t steps, bool fast);
Array<double> readCells(const Viewed& viewed, Array<uint32_t> rows, Array<uint32_t> columns, bool markMissing);
MissingCells missingCells(const Matrix& matrix);

}  // namespace flippa
