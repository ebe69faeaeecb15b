#pragma once

#include <functional>

#include "cells/stored.hpp"
#include "cells/view.hpp"

namespace flippa {

// The prepared data X, as a view of the stored cells. Dense doubles are prepared in place, and need no view.
struct Matrix {
  Stored stored;
  View base;
  bool hasMissing = false;
  // Doubles are overwritten where they were missing: this marks them, by their place among the stored values.
  Array<bool> wasMissing;
  // Floats and bytes stay missing, and read as this matrix's cell.
  LowRank fill;

  [[nodiscard]] Shape shape() const { return shapeOf(stored); }

  // Writes rows of the stored cells' tall form, with missing cells filled in.
  void expand(size_t first, size_t count, double* out, size_t stride) const;
  // Calls visit(column) for each missing cell in a row of the tall form.
  void forEachMissing(size_t row, const std::function<void(size_t)>& visit) const;
  // Adds to the cells of X that were missing. X must have no factors for its rows.
  void addToMissing(const LowRank& change);
};

}  // namespace flippa
