#pragma once

// Kernels that make the panels of a view, and sum their squares.

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace flippa {
namespace {

template <size_t Tile = 4>
void dotSquaresIn(Rows<double> rows, const double* weights, double* out) {
  for (; rows.count >= Tile; rows.count -= Tile, rows.data += Tile * rows.stride, out += Tile) {
    Doubles sums[Tile] = {};
    for (size_t j = 0; j < rows.length; j += kLanes<double>) {
      FLIPPA_UNROLL
      for (size_t r = 0; r < Tile; r++) {
        const Doubles cells = load(rows.data + r * rows.stride + j);
        sums[r] += cells * load(weights + j) * cells;
      }
    }
    FLIPPA_UNROLL
    for (size_t r = 0; r < Tile; r++) out[r] = sumEach<double, 1>(sums + r)[0];
  }
  if constexpr (Tile > 1) dotSquaresIn<Tile / 2>(rows, weights, out);
}

template <size_t Tile = 4>
void addSquaresIn(Rows<double> rows, const double* weights, double* out) {
  for (; rows.count >= Tile; rows.count -= Tile, rows.data += Tile * rows.stride, weights += Tile) {
    double own[Tile];
    FLIPPA_UNROLL
    for (size_t r = 0; r < Tile; r++) own[r] = weights[r];
    for (size_t j = 0; j < rows.length; j += kLanes<double>) {
      Doubles sum = load(out + j);
      FLIPPA_UNROLL
      for (size_t r = 0; r < Tile; r++) {
        const Doubles cells = load(rows.data + r * rows.stride + j);
        sum += cells * own[r] * cells;
      }
      store(out + j, sum);
    }
  }
  if constexpr (Tile > 1) addSquaresIn<Tile / 2>(rows, weights, out);
}

void dotSquares(Rows<double> rows, const double* weights, double* out) { dotSquaresIn(rows, weights, out); }
void addSquares(Rows<double> rows, const double* weights, double* out) { addSquaresIn(rows, weights, out); }

size_t countAbove(Rows<double> rows, double level) {
  size_t count = 0;
  for (size_t i = 0; i < rows.count; i++) {
    for (size_t j = 0; j < rows.length; j++) count += __builtin_fabs(rows.data[i * rows.stride + j]) > level ? 1 : 0;
  }
  return count;
}

// `Height` rows from `top`, two vectors at a time.
template <size_t Height>
FLIPPA_INLINE void viewStrip(Rows<double> cells, const ViewRows& view, size_t top, double* out, size_t stride) {
  constexpr size_t kStep = kLanes<double>;
  for (size_t j = 0; j < cells.length; j += 2 * kStep) {
    Doubles tile[2 * Height];
    FLIPPA_UNROLL
    for (size_t t = 0; t < 2 * Height; t++) {
      const size_t column = j + t % 2 * kStep;
      tile[t] = load(cells.data + (top + t / 2) * cells.stride + column) * load(view.columnFactors + column) *
                view.rowFactors[top + t / 2];
    }
    for (size_t l = 0; l < view.left.count; l++) {
      const double* left = view.left.data + l * view.left.stride + top;
      const double* right = view.right.data + l * view.right.stride + j;
      FLIPPA_UNROLL
      for (size_t t = 0; t < 2 * Height; t++) tile[t] -= left[t / 2] * load(right + t % 2 * kStep);
    }
    FLIPPA_UNROLL
    for (size_t t = 0; t < 2 * Height; t++) store(out + (top + t / 2) * stride + j + t % 2 * kStep, tile[t]);
  }
}

void applyView(Rows<double> cells, ViewRows view, double* out, size_t stride) {
  size_t top = 0;
  for (; top + 4 <= cells.count; top += 4) viewStrip<4>(cells, view, top, out, stride);
  for (; top < cells.count; top++) viewStrip<1>(cells, view, top, out, stride);
}

// `decode` gives the vector of cells from column j, and says which lanes are missing.
template <class Decode>
FLIPPA_INLINE void widenRow(size_t length, Fill fill, double* out, Decode decode) {
  for (size_t j = 0; j < length; j += kLanes<double>) {
    Longs missing;
    const Doubles cells = decode(j, missing);
    const Doubles filled = fill.values != nullptr ? load(fill.values + j) * fill.weight : Doubles{};
    store(out + j, (Longs(cells) & ~missing) | (Longs(filled) & missing));
  }
}

void widenFloats(const float* cells, size_t length, Fill fill, double* out) {
  widenRow(length, fill, out, [cells](size_t j, Longs& missing) {
    const Doubles values = widen(load<float, kLanes<double>>(cells + j));
    missing = Longs(values != values);  // NOLINT(misc-redundant-expression): this finds NaN.
    return values;
  });
}

FLIPPA_INLINE Doubles loadBytes(const std::uint8_t* bytes) {
#if defined(__AVX512F__)
  return _mm512_maskz_cvtepi32_pd(0xFF, _mm256_cvtepu8_epi32(_mm_loadu_si64(bytes)));
#elif defined(FLIPPA_AVX2)
  return _mm256_cvtepi32_pd(_mm_cvtepu8_epi32(_mm_loadu_si32(bytes)));
#else
  Doubles values{};
  FLIPPA_UNROLL
  for (size_t lane = 0; lane < kLanes<double>; lane++) values[lane] = bytes[lane];
  return values;
#endif
}

void widenBytes(const std::uint8_t* cells, size_t length, int bias, int missingByte, Fill fill, double* out) {
  widenRow(length, fill, out, [=](size_t j, Longs& missing) {
    const Doubles values = loadBytes(cells + j);
    missing = Longs(values == static_cast<double>(missingByte));
    return values - static_cast<double>(bias);
  });
}

}  // namespace
}  // namespace flippa
