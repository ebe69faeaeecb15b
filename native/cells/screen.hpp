#pragma once

#include <tuple>

#include "cells/stored.hpp"

namespace flippa {

// These mirror types/backend.ts, which documents the fields.

struct Fault {
  const char* kind = nullptr;
  size_t row = 0;
  size_t column = 0;

  // Keeps the first in the user's reading order, whatever the order of the visits.
  void note(const char* found, size_t i, size_t j) {
    if (kind == nullptr || std::tie(i, j) < std::tie(row, column)) *this = {found, i, j};
  }
};

inline const char* infinityFault(double cell) { return cell > 0 ? "infinity" : "-infinity"; }

struct ScreenRequest {
  size_t minNonZeros = 0;
  bool refuseNegative = false;
};

struct Screened {
  Fault fault;
  Array<double> droppedRows, droppedColumns;
};

// The indices below `size` that `keeps` takes. The others go to `dropped`.
template <class Keeps>
Array<uint32_t> partitionIndices(size_t size, Array<double>& dropped, Keeps keeps) {
  Array<uint32_t> kept;
  for (uint32_t k = 0; k < size; k++) keeps(k) ? kept.push_back(k) : dropped.push_back(k);
  return kept;
}

Screened screen(Stored& stored, const ScreenRequest& request);

}  // namespace flippa
