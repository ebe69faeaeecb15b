#include "cells/screen.hpp"

#include <cmath>

namespace flippa {
namespace {

template <class Cells>
Screened screenCells(Cells& matrix, const ScreenRequest& request) {
  Screened screened;
  Array<size_t> counts(matrix.columns);
  foldColumns(matrix, counts, [&](size_t& count, double cell, size_t i, size_t j) {
    count += std::abs(cell) > 0 ? 1 : 0;
    if (std::isinf(cell)) {
      screened.fault.note(infinityFault(cell), i, j);
    } else if (cell < 0 && request.refuseNegative) {
      screened.fault.note("negative", i, j);
    }
  });
  if (screened.fault.kind != nullptr || request.minNonZeros == 0) return screened;

  const auto isKept = [&](size_t j) { return counts[j] >= request.minNonZeros; };
  const auto columns = partitionIndices(matrix.columns, screened.droppedColumns, isKept);
  if (columns.empty()) return {{"no-columns"}, {}, {}};
  Array<uint8_t> filled(matrix.rows);
  forEachCell(matrix, [&](double cell, size_t i, size_t j) { filled[i] |= std::abs(cell) > 0 && isKept(j) ? 1 : 0; });
  const auto rows = partitionIndices(matrix.rows, screened.droppedRows, [&](size_t i) { return filled[i] != 0; });
  if (rows.size() * columns.size() < matrix.cells()) keepOnly(matrix, rows, columns);
  return screened;
}

}  // namespace

Screened screen(Stored& stored, const ScreenRequest& request) {
  return std::visit([&](auto& cells) { return screenCells(cells, request); }, stored);
}

}  // namespace flippa
