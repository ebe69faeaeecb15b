#pragma once

// Rows of a view in the layout of the signed kernel.

#include <optional>

#include "cells/panels.hpp"

namespace flippa {

// A view's low-rank terms in single precision, negated and times a factor.
struct SingleTerms {
  Vectors<float> longSide, shortSide;
};

// Nothing unless the cells are sparse, and the terms small enough for their rounding not to matter. `longestLine` is
// the norm of the view's longest row or column.
std::optional<SingleTerms> toSingleTerms(const Viewed& viewed, double factor, double longestLine);

// Each thread needs its own.
class TileWriter {
 public:
  // With `terms` it works in single precision throughout, which is several times faster.
  TileWriter(const Viewed& viewed, double factor, const SingleTerms* terms)
      : viewed_(viewed), panels_(viewed), factor_(factor), terms_(terms) {}

  // Writes the sign group that starts at row `first`, times the factor. Rows past the matrix's last are zero.
  void writeGroup(size_t first, float* tiles);

 private:
  const Viewed& viewed_;
  ViewPanels panels_;
  double factor_;
  const SingleTerms* terms_;
};

}  // namespace flippa
