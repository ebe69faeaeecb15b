#include <cmath>
#include <numeric>

#include "cells/passes.hpp"
#include "cells/prepare.hpp"

namespace flippa {
namespace {

// What row centring leaves below this share of the data is its own rounding error: 32 units in the last place.
constexpr double kCentringResidue = 0x1p-48;

Array<double> columnMagnitudes(const Viewed& viewed) {
  Array<double> largest(viewed.columns);
  ViewPanels(viewed).forEach(cachedPanelRows(viewed.width()), [&](Rows<double> panel, size_t first) {
    for (size_t i = 0; i < panel.count; i++) {
      for (size_t j = 0; j < panel.length; j++) {
        double& most = largest[viewed.isWide() ? first + i : j];
        most = std::max(most, std::abs(panel.data[i * panel.stride + j]));
      }
    }
  });
  return largest;
}

// For each column, how much rounding error row centring may leave in it. Cells were rounded with their column's mean
// still in them, and the row means spread that error over all columns.
Array<double> residueBounds(const Viewed& viewed, const Prepared& prepared) {
  const Array<double> magnitudes = columnMagnitudes(viewed);
  const double largest = *std::max_element(magnitudes.begin(), magnitudes.end());
  Array<double> bounds(viewed.columns);
  for (size_t j = 0; j < prepared.columnMeans.size(); j++) {
    if (prepared.constantColumns[j] == 0) bounds[j] = std::ldexp(std::abs(prepared.columnMeans[j]), -prepared.exponent);
  }
  const double spread = std::accumulate(bounds.begin(), bounds.end(), 0.0) / static_cast<double>(bounds.size());
  for (double& bound : bounds) bound = kCentringResidue * (largest + bound + spread);
  return bounds;
}

// Makes the change part of the matrix.
void commit(const std::shared_ptr<Matrix>& matrix, const UserView& change) {
  Viewed changed(matrix, toTallView(matrix->shape(), change));
  if (auto* doubles = std::get_if<Dense<double>>(&matrix->stored)) {
    writeWhole(changed, *doubles);
  } else {
    matrix->base = std::move(changed.view);
  }
}

}  // namespace

void centerRows(const std::shared_ptr<Matrix>& matrix, Prepared& prepared) {
  const Shape shape = matrix->shape();
  const Array<double> rowOnes(shape.rows, 1);
  const Array<double> columnOnes(shape.columns, 1);
  const Array<double> bounds = residueBounds({matrix, {}}, prepared);
  prepared.rowMeans.assign(shape.rows, 0);
  // The second pass removes the first one's rounding error.
  for (int pass = 0; pass < 2; pass++) {
    Array<double> shifts = measure({matrix, {}}, toTallVectors(shape, {}, columnOnes)).rowProducts;
    for (size_t i = 0; i < shape.rows; i++) prepared.rowMeans[i] += shifts[i] /= static_cast<double>(shape.columns);
    commit(matrix, {rowOnes, columnOnes, std::move(shifts), columnOnes});
  }
  const Array<double> left = columnMagnitudes({matrix, {}});
  if (std::equal(left.begin(), left.end(), bounds.begin(), std::less_equal<>()))
    commit(matrix, {rowOnes, Array<double>(shape.columns), {}, {}});
  Measures measures = measure({matrix, {}}, toTallVectors(shape, rowOnes, {}));
  prepared.columnSums = std::move(measures.columnProducts);
  prepared.columnSquares = std::move(measures.columnSquares);
}

}  // namespace flippa
