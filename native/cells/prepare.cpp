#include "cells/prepare.hpp"

#include <cmath>
#include <limits>

#include "support/floating_point.hpp"

namespace flippa {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Range {
  double low = kInfinity;
  double high = -kInfinity;
  uint32_t missing = 0;
  uint32_t stored = 0;

  [[nodiscard]] double magnitude() const { return std::max(-low, high); }
  void includeZero() { *this = {std::min(low, 0.0), std::max(high, 0.0), missing, stored}; }
};

// Missing cells are counted and passed over.
template <class Cells>
Array<Range> columnRanges(Cells& cells) {
  Array<Range> ranges(cells.columns);
  foldColumns(cells, ranges, [](Range& range, double cell, size_t /*row*/, size_t /*column*/) {
    range.low = cell < range.low ? cell : range.low;
    range.high = cell > range.high ? cell : range.high;
    range.missing += std::isnan(cell) ? 1 : 0;
    range.stored++;
  });
  for (Range& range : ranges) {
    if (range.stored < cells.rows) range.includeZero();
  }
  return ranges;
}

// Records the first cell that is not allowed, or drops the incomplete rows if that is asked for.
template <class Cells>
void treatNonFinite(Cells& cells, Missing missing, Prepared& prepared) {
  Fault& fault = prepared.fault;
  Array<bool> incomplete(cells.rows);
  forEachCell(cells, [&](double cell, size_t i, size_t j) {
    if (std::isinf(cell)) fault.note(infinityFault(cell), i, j);
    if (!std::isnan(cell)) return;
    if (missing == Missing::Error) fault.note("missing", i, j);
    incomplete[i] = true;
  });
  if (fault.kind != nullptr || missing != Missing::DropRows) return;
  const auto rows = partitionIndices(cells.rows, prepared.droppedRows, [&](size_t i) { return !incomplete[i]; });
  Array<double> none;
  if (rows.empty()) {
    fault = {"no-rows"};
  } else {
    keepOnly(cells, rows, partitionIndices(cells.columns, none, [](size_t /*column*/) { return true; }));
  }
}

// The columns' ranges, once the missing cells are dealt with as far as they can be before the means are known.
template <class Cells>
Array<Range> checkedRanges(Cells& cells, Missing missing, Prepared& prepared) {
  Array<Range> ranges = columnRanges(cells);
  for (const Range& range : ranges) prepared.missingCounts.push_back(range.missing);
  const bool fills = missing == Missing::Mean || missing == Missing::Zero;
  const auto isUsable = [&](const Range& range) {
    return (fills || range.missing == 0) && range.magnitude() < kInfinity;
  };
  if (!std::all_of(ranges.begin(), ranges.end(), isUsable)) {
    treatNonFinite(cells, missing, prepared);
    return columnRanges(cells);
  }
  for (size_t j = 0; j < ranges.size() && prepared.fault.kind == nullptr; j++) {
    if (missing == Missing::Mean && ranges[j].missing == cells.rows) prepared.fault = {"empty-column", 0, j};
    if (missing == Missing::Zero && ranges[j].missing > 0) ranges[j].includeZero();
  }
  return ranges;
}

// What is done to a column. It is centred and scaled in a range of its own, so that no unit overflows. The mean is
// subtracted in two parts, the second of which removes the first one's rounding error.
struct ColumnMap {
  double unit = 1;
  double mean = 0;
  double meanError = 0;
  double factor = 1;
  // What a missing cell is, once centred.
  double missing = 0;
  double sum = 0;
  double squares = 0;

  [[nodiscard]] double centered(double cell) const {
    return std::isnan(cell) ? missing : cell * unit - mean - meanError;
  }
  void add(double value, double times = 1) {
    sum += times * value;
    squares += times * value * value;
  }
};

// Sets each map's sums to those of its centred column.
template <class Cells>
void sumColumns(Cells& cells, const Array<Range>& ranges, Missing missing, Array<ColumnMap>& maps) {
  for (size_t j = 0; j < maps.size(); j++) {
    ColumnMap& map = maps[j];
    map.missing = missing == Missing::Zero ? map.centered(0) : 0;
    map.sum = map.squares = 0;
    map.add(map.centered(0), static_cast<double>(cells.rows - ranges[j].stored));
  }
  foldColumns(cells, maps,
              [](ColumnMap& map, double cell, size_t /*row*/, size_t /*column*/) { map.add(map.centered(cell)); });
}

template <class Cells>
void findMeans(Cells& cells, const Array<Range>& ranges, Missing missing, Array<ColumnMap>& maps) {
  for (const auto part : {&ColumnMap::mean, &ColumnMap::meanError}) {
    sumColumns(cells, ranges, missing, maps);
    for (size_t j = 0; j < maps.size(); j++)
      maps[j].*part =
          maps[j].sum / static_cast<double>(cells.rows - (missing == Missing::Mean ? ranges[j].missing : 0));
  }
}

// Scales each column to unit variance, or else joins the columns' ranges under one exponent.
void chooseFactors(Array<ColumnMap>& maps, size_t rows, const PrepareRequest& request, Prepared& prepared) {
  if (request.scale) {
    const auto degrees = static_cast<double>(std::max<size_t>(1, rows - (request.centerColumns ? 1 : 0)));
    for (ColumnMap& map : maps) {
      const double spread = std::sqrt(map.squares / degrees);
      prepared.columnScales.push_back(spread / map.unit);
      map.factor = spread > 0 ? 1 / spread : 0;
    }
    return;
  }
  constexpr int kNone = std::numeric_limits<int>::min();
  int largest = kNone;
  for (const ColumnMap& map : maps) {
    if (map.squares > 0) largest = std::max(largest, exponentOf(std::sqrt(map.squares)) - std::ilogb(map.unit));
  }
  prepared.exponent = largest == kNone ? 0 : largest;
  for (ColumnMap& map : maps)
    map.factor = map.squares > 0 ? std::ldexp(1.0, -std::ilogb(map.unit) - prepared.exponent) : 0;
}

// Sets a one-term matrix to the given value of each column, in every row.
template <class Value>
void repeatDownColumns(Shape shape, const Array<ColumnMap>& maps, LowRank& matrix, Value value) {
  double* byRow = matrix.longSide[0];
  double* byColumn = matrix.shortSide[0];
  shape.orient(byRow, byColumn);
  std::fill_n(byRow, shape.rows, 1.0);
  std::transform(maps.begin(), maps.end(), byColumn, value);
}

View centringView(Shape shape, const Array<ColumnMap>& maps, bool centers) {
  View view(shape, centers ? 1 : 0);
  const auto shift = [](const ColumnMap& map) { return (map.mean + map.meanError) * map.factor; };
  if (centers) repeatDownColumns(shape, maps, view.removed, shift);
  return view;
}

template <class Cells>
void markMissing(Matrix& matrix, const Cells& cells, size_t count) {
  matrix.wasMissing.resize(matrix.hasMissing ? count : 0);
  for (size_t k = 0; k < matrix.wasMissing.size(); k++) matrix.wasMissing[k] = std::isnan(cells.values[k]);
}

// The three of these make the matrix read as prepared.

void apply(Matrix& matrix, Dense<double>& cells, Array<ColumnMap>& maps, bool /*centers*/) {
  markMissing(matrix, cells, cells.cells());
  foldColumns(cells, maps, [](ColumnMap& map, double& cell, size_t /*row*/, size_t /*column*/) {
    cell = map.centered(cell) * map.factor;
  });
}

void apply(Matrix& matrix, Sparse& cells, Array<ColumnMap>& maps, bool centers) {
  cells.makeTall();
  markMissing(matrix, cells, cells.values.size());
  for (size_t line = 0; line < cells.height(); line++) {
    Pool::checkpoint();
    for (size_t k = cells.starts[line]; k < cells.starts[line + 1]; k++) {
      const ColumnMap& map = maps[cells.isWide() ? line : cells.indices[k]];
      double& cell = cells.values[k];
      cell = (std::isnan(cell) ? map.missing + map.mean + map.meanError : cell * map.unit) * map.factor;
    }
  }
  if (centers) matrix.base = centringView(cells, maps, true);
}

template <class T>
void apply(Matrix& matrix, Dense<T>& cells, Array<ColumnMap>& maps, bool centers) {
  matrix.base = centringView(cells, maps, centers);
  double* factors = (cells.isWide() ? matrix.base.longFactors : matrix.base.shortFactors).data();
  std::transform(maps.begin(), maps.end(), factors, [](const ColumnMap& map) { return map.unit * map.factor; });
  if (!matrix.hasMissing) return;
  matrix.fill = {{1, cells.height()}, {1, cells.width()}};
  repeatDownColumns(cells, maps, matrix.fill,
                    [](const ColumnMap& map) { return (map.missing + map.mean + map.meanError) / map.unit; });
}

template <class Cells>
Prepared prepareColumns(Matrix& matrix, Cells& cells, const PrepareRequest& request) {
  Prepared prepared;
  const Array<Range> ranges = checkedRanges(cells, request.missing, prepared);
  if (prepared.fault.kind != nullptr) return prepared;
  Array<ColumnMap> maps(cells.columns);
  for (size_t j = 0; j < maps.size(); j++) {
    matrix.hasMissing |= ranges[j].missing > 0;
    prepared.constantColumns.push_back(ranges[j].low == ranges[j].high ? 1 : 0);
    maps[j].unit = std::ldexp(1.0, -exponentOf(ranges[j].magnitude()));
  }
  if (request.centerColumns) {
    findMeans(cells, ranges, request.missing, maps);
    for (const ColumnMap& map : maps) prepared.columnMeans.push_back((map.mean + map.meanError) / map.unit);
  }
  sumColumns(cells, ranges, request.missing, maps);
  chooseFactors(maps, cells.rows, request, prepared);
  apply(matrix, cells, maps, request.centerColumns);
  for (const ColumnMap& map : maps) {
    prepared.columnSums.push_back(map.sum * map.factor);
    prepared.columnSquares.push_back(map.squares * map.factor * map.factor);
  }
  return prepared;
}

}  // namespace

Prepared prepare(const std::shared_ptr<Matrix>& matrix, const PrepareRequest& request) {
  if (const auto* sparse = std::get_if<Sparse>(&matrix->stored); sparse != nullptr && request.densify)
    matrix->stored = sparse->densify();
  Prepared prepared = std::visit([&](auto& cells) { return prepareColumns(*matrix, cells, request); }, matrix->stored);
  if (prepared.fault.kind == nullptr && request.centerRows) centerRows(matrix, prepared);
  return prepared;
}

}  // namespace flippa
