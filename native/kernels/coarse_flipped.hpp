#pragma once

// The 16-bit kernels that apply a trial's signs once: to a copy that stays in cache, or on the way to its Gram matrix.

#include "kernels/coarse.hpp"

namespace flippa {
namespace {

#ifdef FLIPPA_COARSE

void flipShorts(Rows<int16_t> rows, const uint32_t* signs, int16_t* out) {
  const size_t tiles = coarseTiles(rows.length);
  for (size_t top = 0; top < rows.count; top += kByteRows) {
    const uint32_t* words = signs + top / kSignGroup * rows.stride;
    for (size_t tile = 0; tile < tiles; tile++) {
      const size_t at = top * rows.stride + tile * kByteRows * kShorts;
      __m256i bits = byteSigns(words + tile * kShorts, top % kSignGroup / kByteRows);
      FLIPPA_UNROLL
      for (size_t step = 1; step <= kByteRows; step++) {
        const size_t place = at + (kByteRows - step) * kShorts;
        store(out + place, _mm256_sign_epi16(loadShorts(rows.data + place), bits));
        bits = _mm256_add_epi16(bits, bits);
      }
    }
  }
}

FLIPPA_INLINE Floats flippedDots(const int16_t* cells, size_t tiles, const int16_t* vector) {
  __m256i sums[kByteRows] = {};
  for (size_t j = 0; j < tiles * kShorts; j += kShorts, cells += kByteRows * kShorts) {
    const __m256i x = loadShorts(vector + j);
    FLIPPA_UNROLL
    for (size_t r = 0; r < kByteRows; r++) addPairs(sums[r], x, loadShorts(cells + r * kShorts));
  }
  return totalOfEach(sums);
}

template <size_t Tiles>
FLIPPA_INLINE void flippedSums(const int16_t* cells, size_t tiles, const PairedWeights& weights, float* out) {
  __m256i sums[2 * Tiles] = {};
  FLIPPA_UNROLL
  for (size_t r = 0; r < kRowPairs; r++) {
    const __m256i pair = _mm256_set1_epi32(weights.pairs[r]);
    FLIPPA_UNROLL
    for (size_t tile = 0; tile < Tiles; tile++) {
      const PairedRows paired = pairRows(cells, r, tile, tiles);
      addPairs(sums[2 * tile], pair, paired.left);
      addPairs(sums[2 * tile + 1], pair, paired.right);
    }
  }
  addScaled(sums, weights.unit, out);
}

void flippedNormal(Rows<int16_t> rows, const int16_t* vector, float* sum) {
  const size_t tiles = coarseTiles(rows.length);
  for (size_t top = 0; top < rows.count; top += kSignGroup) {
    const int16_t* cells = rows.data + top * rows.stride;
    Floats dots[kSignGroup / kByteRows] = {};
    for (size_t byte = 0; byte < kSignGroup / kByteRows; byte++) {
      for (size_t first = 0; first < tiles; first += kRunTiles) {
        dots[byte] += flippedDots(cells + coarsePlace(byte * kByteRows, first, tiles), least(kRunTiles, tiles - first),
                                  vector + first * kShorts);
      }
    }
    PairedWeights weights;
    pairWeights(dots, weights);
    size_t first = 0;
    for (; first + 2 <= tiles; first += 2)
      flippedSums<2>(cells + coarsePlace(0, first, tiles), tiles, weights, sum + first * kShorts);
    if (first < tiles) flippedSums<1>(cells + coarsePlace(0, first, tiles), tiles, weights, sum + first * kShorts);
  }
}

// One sign group, flipped, with rows r and r + 16 side by side. Each tile's pairs of rows lie together.
void pairFlipped(const int16_t* cells, size_t tiles, const uint32_t* signs, int32_t* out) {
  for (size_t tile = 0; tile < tiles; tile++, signs += kShorts, out += kRowPairs * kShorts) {
    FLIPPA_UNROLL
    for (size_t byte = 0; byte < 2; byte++) {
      __m256i left = pairSigns(signs, byte);
      __m256i right = pairSigns(signs + kLanes<float>, byte);
      FLIPPA_UNROLL
      for (size_t step = 1; step <= kByteRows; step++) {
        const size_t r = (byte + 1) * kByteRows - step;
        const PairedRows paired = pairRows(cells, r, tile, tiles);
        store(out + r * kShorts, _mm256_sign_epi16(paired.left, left));
        store(out + r * kShorts + kLanes<float>, _mm256_sign_epi16(paired.right, right));
        left = _mm256_add_epi16(left, left);
        right = _mm256_add_epi16(right, right);
      }
    }
  }
}

// Adds the products of `Height` paired columns from `down` with `Width` vectors of them from `across`.
template <size_t Height, size_t Width>
FLIPPA_INLINE void coarseGramTile(const int32_t* down, const int32_t* across, float* gram, size_t stride) {
  __m256i sums[Height][Width] = {};
  FLIPPA_UNROLL
  for (size_t at = 0; at < kRowPairs * kShorts; at += kShorts) {
    __m256i columns[Width];
    FLIPPA_UNROLL
    for (size_t c = 0; c < Width; c++) columns[c] = __m256i(load(across + at + c * kLanes<float>));
    FLIPPA_UNROLL
    for (size_t r = 0; r < Height; r++) {
      const __m256i pair = _mm256_set1_epi32(down[at + r]);
      FLIPPA_UNROLL
      for (size_t c = 0; c < Width; c++) addPairs(sums[r][c], pair, columns[c]);
    }
  }
  FLIPPA_UNROLL
  for (size_t r = 0; r < Height; r++) addScaled(sums[r], 1, gram + r * stride);
}

// `Height` rows of the Gram matrix from `top`, up to the diagonal.
template <size_t Height>
FLIPPA_NOINLINE void coarseGramRows(const int32_t* paired, size_t top, float* gram, size_t stride) {
  const int32_t* down = paired + top / kShorts * kRowPairs * kShorts + top % kShorts;
  size_t left = 0;
  for (; left + kLanes<float> <= top; left += kShorts)
    coarseGramTile<Height, 2>(down, paired + left * kRowPairs, gram + top * stride + left, stride);
  if (left <= top) coarseGramTile<Height, 1>(down, paired + left * kRowPairs, gram + top * stride + left, stride);
}

void addCoarseGram(Rows<int16_t> rows, const uint32_t* signs, int32_t* scratch, float* gram) {
  for (size_t first = 0; first < rows.count; first += kSignGroup, signs += rows.stride) {
    pairFlipped(rows.data + first * rows.stride, coarseTiles(rows.length), signs, scratch);
    size_t top = 0;
    for (; top + 2 < rows.length; top += 4) coarseGramRows<4>(scratch, top, gram, rows.stride);
    for (; top < rows.length; top++) coarseGramRows<1>(scratch, top, gram, rows.stride);
  }
}

constexpr CoarseKernels kCoarseKernels{scaleOfTiles, roundTiles,    roundVector,  coarseNormal,
                                       flipShorts,   flippedNormal, addCoarseGram};

#else

constexpr CoarseKernels kCoarseKernels{};

#endif

}  // namespace
}  // namespace flippa
