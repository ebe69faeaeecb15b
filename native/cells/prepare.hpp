#pragma once

#include <memory>

#include "cells/matrix.hpp"
#include "cells/screen.hpp"

namespace flippa {

// These mirror types/backend.ts, which documents the fields.

enum class Missing : uint8_t { Error, Mean, Zero, DropRows };

struct PrepareRequest {
  Missing missing = Missing::Error;
  bool centerColumns = false;
  bool centerRows = false;
  bool scale = false;
  bool densify = false;
};

struct Prepared {
  Fault fault;
  int exponent = 0;
  Array<double> droppedRows, columnMeans, columnScales, rowMeans;
  Array<double> columnSums, columnSquares, missingCounts, constantColumns;
};

// Dense doubles are changed in place. Other cells keep their form, and get a view that centres and scales them.
Prepared prepare(const std::shared_ptr<Matrix>& matrix, const PrepareRequest& request);

// The second part of `prepare`, once the columns are done.
void centerRows(const std::shared_ptr<Matrix>& matrix, Prepared& prepared);

}  // namespace flippa
