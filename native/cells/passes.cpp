#include "cells/passes.hpp"

#include <array>
#include <cmath>
#include <numeric>
#include <optional>

#include "cells/bands.hpp"
#include "cells/products.hpp"
#include "cells/sparse_squares.hpp"
#include "kernels/dispatch.hpp"
#include "support/error.hpp"

namespace flippa {
namespace {

// The steps left after factors have settled to this cannot move them by the 1e-7 that values are good to.
constexpr double kSettled = 1e-10;
// The same for the 1e-3 of `fast`. Factors apply to squares, and a value averages over many of them.
constexpr double kRoughlySettled = 1e-3;

// Sets the factors that give lines with these sums a mean of 1, and returns the largest relative change.
double equalize(const double* sums, size_t size, size_t length, double* factors) {
  double change = 0;
  for (size_t k = 0; k < size; k++) {
    const double factor = static_cast<double>(length) / sums[k];
    if (!std::isfinite(factor)) continue;
    change = std::max(change, std::abs(factor - factors[k]) / factor);
    factors[k] = factor;
  }
  return change;
}

size_t countPositive(const Array<double>& values) {
  return static_cast<size_t>(std::count_if(values.begin(), values.end(), [](double value) { return value > 0; }));
}

// Of the tall form. Nothing where only a pass over every cell can give them.
std::optional<Measures> sumSquares(const Viewed& viewed, SparseSquares& squares) {
  Measures found{Array<double>(viewed.height()), {}, {}, {}};
  found.columnSquares = squares.sweep(filledWith(1.0, viewed.width()).data(),
                                      [&](size_t first, size_t count, const double* sums, double* weights) {
                                        std::copy_n(sums, count, &found.rowSquares[first]);
                                        std::fill_n(weights, count, 1.0);
                                      });
  if (!squares.keepsDigits(found.rowSquares, found.columnSquares)) return std::nullopt;
  return found;
}

// SparseSquares::sweep, over panels.
Array<double> sweepPanels(const Viewed& viewed, const double* columnWeights, const WeighRows& weigh) {
  const auto visit = [&](Vectors<double>& own, Rows<double> panel, size_t first) {
    std::array<double, kMaxPanelRows> sums;
    std::array<double, kMaxPanelRows> weights;
    kernels().dotSquares(panel, columnWeights, sums.data());
    weigh(first, panel.count, sums.data(), weights.data());
    kernels().addSquares(panel, weights.data(), own[0]);
  };
  return sumOverPanels(viewed, 1, visit).pack();
}

bool isSparse(const Viewed& viewed) { return std::holds_alternative<Sparse>(viewed.matrix->stored); }

// Of the tall form.
Measures measurePanels(const Viewed& viewed, const LowRank& bases) {
  const size_t height = viewed.height();
  const size_t width = viewed.width();
  const auto ones = filledWith(1.0, std::max(width, kMaxPanelRows));
  const auto onesAcross = filledWith(1.0, width);
  Measures found{Array<double>(height), {}, Array<double>(bases.shortSide.count() * height), {}};
  const auto visit = [&](Vectors<double>& sums, Rows<double> panel, size_t first) {
    kernels().dotSquares(panel, onesAcross.data(), &found.rowSquares[first]);
    kernels().addSquares(panel, ones.data(), sums[0]);
    for (size_t l = 0; l < bases.shortSide.count(); l++)
      kernels().doubles.dotRows(panel, bases.shortSide[l], &found.rowProducts[l * height + first]);
    for (size_t l = 0; l < bases.longSide.count(); l++)
      kernels().doubles.addRows(panel, bases.longSide[l] + first, sums[1 + l]);
  };
  const Array<double> sums = sumOverPanels(viewed, 1 + bases.longSide.count(), visit).pack();
  found.columnSquares.assign(sums.data(), sums.data() + width);
  found.columnProducts.assign(sums.data() + width, sums.data() + sums.size());
  return found;
}

}  // namespace

Measures measure(const Viewed& viewed, const LowRank& bases) {
  std::optional<Measures> found;
  if (isSparse(viewed)) {
    SparseSquares squares(viewed, SparseSquares::Keeps::Nothing);
    found = sumSquares(viewed, squares);
  }
  if (found) {
    found->rowProducts = multiplyEach(viewed, bases.shortSide);
    found->columnProducts = multiplyEachTransposed(viewed, bases.longSide);
  } else {
    found = measurePanels(viewed, bases);
  }
  viewed.orient(found->rowSquares, found->columnSquares);
  viewed.orient(found->rowProducts, found->columnProducts);
  return std::move(*found);
}

// Sinkhorn and Knopp, "Concerning nonnegative matrices and doubly stochastic matrices", Pacific J. Math. 21 (1967).
// One pass sets the factors of the tall form's rows and, while each panel is in cache, sums its columns under them.
Balance balance(const Viewed& given, size_t steps, bool fast) {
  std::optional<Viewed> held;
  const Viewed& viewed = steps > 1 && given.cells() <= kMostHeldToBalance ? held.emplace(given.held()) : given;
  const size_t width = viewed.width();
  std::optional<SparseSquares> sparse;
  std::optional<Measures> start;
  if (isSparse(viewed)) start = sumSquares(viewed, sparse.emplace(viewed, keptToBalance(fast)));
  if (!start) {
    sparse.reset();
    start = measurePanels(viewed, {});
  }
  const size_t filledRows = countPositive(start->rowSquares);
  const size_t filledColumns = countPositive(start->columnSquares);
  Array<double> longFactors(viewed.height(), 1);
  const auto shortFactors = filledWith(1.0, width);
  const WeighRows weigh = [&](size_t first, size_t count, const double* sums, double* weights) {
    equalize(sums, count, filledColumns, &longFactors[first]);
    std::copy_n(&longFactors[first], count, weights);
  };
  // The user's columns come first in a step, so a tall matrix is half a step ahead of the passes.
  if (!viewed.isWide()) equalize(start->columnSquares.data(), width, filledRows, shortFactors.data());
  for (size_t step = 0; step < steps; step++) {
    const Array<double> sums =
        sparse ? sparse->sweep(shortFactors.data(), weigh) : sweepPanels(viewed, shortFactors.data(), weigh);
    if (!viewed.isWide() && step + 1 == steps) break;
    if (equalize(sums.data(), width, filledRows, shortFactors.data()) <= (fast ? kRoughlySettled : kSettled)) break;
  }
  Balance found{std::move(longFactors), {shortFactors.data(), shortFactors.data() + width}};
  viewed.orient(found.rowFactors, found.columnFactors);
  return found;
}

Array<double> readCells(const Viewed& viewed, Array<uint32_t> rows, Array<uint32_t> columns, bool markMissing) {
  const auto fits = [](const Array<uint32_t>& indices, size_t size) {
    return std::all_of(indices.begin(), indices.end(), [size](uint32_t index) { return index < size; });
  };
  require(fits(rows, viewed.rows) && fits(columns, viewed.columns), "a row or column is out of range");
  Array<double> cells(rows.size() * columns.size());
  size_t rowStep = columns.size();
  size_t columnStep = 1;
  viewed.orient(rows, columns);
  viewed.orient(rowStep, columnStep);
  const Vectors<double> line(1, viewed.width());
  for (size_t i = 0; i < rows.size(); i++) {
    Pool::checkpoint();
    viewed.write(rows[i], 1, line[0], line.stride());
    if (markMissing) viewed.matrix->forEachMissing(rows[i], [&](size_t j) { line[0][j] = NAN; });
    for (size_t j = 0; j < columns.size(); j++) cells[i * rowStep + j * columnStep] = line[0][columns[j]];
  }
  return cells;
}

MissingCells missingCells(const Matrix& matrix) {
  const Shape shape = matrix.shape();
  const auto forEach = [&](auto visit) {
    for (size_t line = 0; line < shape.height(); line++) {
      Pool::checkpoint();
      matrix.forEachMissing(line, [&](size_t at) { shape.isWide() ? visit(at, line) : visit(line, at); });
    }
  };
  // Shifted by one, so that filling each column moves its start into place.
  MissingCells found{Array<uint32_t>(shape.columns + 2), {}};
  size_t total = 0;
  forEach([&](size_t /*row*/, size_t column) {
    found.starts[column + 2]++;
    total++;
  });
  if (total > UINT32_MAX) throw std::bad_alloc();
  std::partial_sum(found.starts.begin(), found.starts.end(), found.starts.begin());
  found.rows.resize(total);
  forEach([&](size_t row, size_t column) { found.rows[found.starts[column + 1]++] = static_cast<uint32_t>(row); });
  found.starts.pop_back();
  return found;
}

}  // namespace flippa
