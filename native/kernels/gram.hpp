#pragma once

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace flippa {
namespace {

// Adds `Height` rows of the Gram matrix from row `top`, over `Width` vectors from column `left`.
template <size_t Height, size_t Width>
FLIPPA_INLINE void gramTile(Rows<float> rows, size_t top, size_t left, double* gram) {
  Floats sums[Height][Width] = {};
  const float* row = rows.data;
  for (size_t i = 0; i < rows.count; i++, row += rows.stride) {
    Floats across[Width];
    FLIPPA_UNROLL
    for (size_t c = 0; c < Width; c++) across[c] = load(row + left + c * kLanes<float>);
    FLIPPA_UNROLL
    for (size_t r = 0; r < Height; r++) {
      FLIPPA_UNROLL
      for (size_t c = 0; c < Width; c++) sums[r][c] += row[top + r] * across[c];
    }
  }
  FLIPPA_UNROLL
  for (size_t r = 0; r < Height; r++) {
    FLIPPA_UNROLL
    for (size_t c = 0; c < Width; c++)
      addWidened(gram + (top + r) * rows.stride + left + c * kLanes<float>, sums[r][c]);
  }
}

// The strip of `Width` vectors from column `left`, from row `top` down to `bottom`.
template <size_t Width>
void gramStrip(Rows<float> rows, size_t top, size_t bottom, size_t left, double* gram) {
  constexpr size_t kTall = kRegisters / 4;
  for (; top + kTall / 2 < bottom && top + kTall <= rows.stride; top += kTall)
    gramTile<kTall, Width>(rows, top, left, gram);
  for (; top < bottom; top += kTall / 2) gramTile<kTall / 2, Width>(rows, top, left, gram);
}

void addGram(Rows<float> rows, double* gram) {
  constexpr size_t kSide = kLanes < float >> kRegisters / 4 ? kLanes<float> : kRegisters / 4;
  // Each row of tiles ends at its square on the diagonal.
  for (size_t top = 0; top < rows.length; top += kSide) {
    const size_t bottom = least(rows.length, top + kSide);
    size_t left = 0;
    for (size_t vectors = (bottom + kLanes<float> - 1) / kLanes<float>; vectors > 0;) {
      const size_t width = vectors == 4 ? 2 : least(vectors, kRegisters == 32 ? 3 : 2);
      if (width == 1) gramStrip<1>(rows, top, bottom, left, gram);
      if (width == 2) gramStrip<2>(rows, top, bottom, left, gram);
      if (width == 3) gramStrip<3>(rows, top, bottom, left, gram);
      left += width * kLanes<float>;
      vectors -= width;
    }
  }
}

}  // namespace
}  // namespace flippa
