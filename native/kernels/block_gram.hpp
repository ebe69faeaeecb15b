#pragma once

// One tile of many trials' Gram matrices, where runs of rows share their signs: trials/block_gram.hpp has the method.

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace flippa {
namespace {

// A tile is worked in patches that stay in registers: this many rows of two vectors.
constexpr size_t kPatchRows = kRegisters / 4;
constexpr size_t kPatchColumns = 2 * kLanes<float>;
constexpr size_t kPatch = kPatchRows * kPatchColumns;

// Calls visit(top, left, the patch's number).
template <class Visit>
FLIPPA_INLINE void forEachPatch(Visit visit) {
  for (size_t top = 0, patch = 0; top < kGramTile; top += kPatchRows) {
    for (size_t left = 0; left < kGramTile; left += kPatchColumns) visit(top, left, patch++);
  }
}

FLIPPA_NOINLINE void multiplyPatch(const float* down, const float* across, size_t rows, float* out) {
  Floats sums[kPatchRows][2] = {};
  for (size_t at = 0; at < rows * kGramTile; at += kGramTile) {
    const Floats both[2] = {load(across + at), load(across + at + kLanes<float>)};
    FLIPPA_UNROLL
    for (size_t t = 0; t < 2 * kPatchRows; t++) sums[t / 2][t % 2] += down[at + t / 2] * both[t % 2];
  }
  FLIPPA_UNROLL
  for (size_t t = 0; t < 2 * kPatchRows; t++) store(out + t * kLanes<float>, sums[t / 2][t % 2]);
}

FLIPPA_INLINE void addSignedPatch(const float* products, size_t runs, const float* downSigns, const float* acrossSigns,
                                  float* gram) {
  Floats sums[kPatchRows][2] = {};
  for (size_t at = 0; at < runs * kGramTile; at += kGramTile, products += kPatch) {
    Words both[2];
    FLIPPA_UNROLL
    for (size_t c = 0; c < 2; c++) both[c] = Words(load(acrossSigns + at + c * kLanes<float>)) & 0x80000000U;
    FLIPPA_UNROLL
    for (size_t t = 0; t < 2 * kPatchRows; t++)
      sums[t / 2][t % 2] += downSigns[at + t / 2] * Floats(Words(load(products + t * kLanes<float>)) ^ both[t % 2]);
  }
  FLIPPA_UNROLL
  for (size_t t = 0; t < 2 * kPatchRows; t++) {
    float* place = gram + t / 2 * kGramTile + t % 2 * kLanes<float>;
    store(place, load(place) + sums[t / 2][t % 2]);
  }
}

void addBlockGram(const BlockGramTile& tile, float* scratch) {
  constexpr size_t kFetchedAhead = 3;
  for (size_t run = 0; run < tile.runs; run++) {
    const size_t first = tile.starts[run] * kGramTile;
    forEachPatch([&](size_t top, size_t left, size_t patch) {
      multiplyPatch(tile.down + first + top, tile.across + first + left, tile.starts[run + 1] - tile.starts[run],
                    scratch + (patch * tile.runs + run) * kPatch);
    });
  }
  forEachPatch([&](size_t top, size_t left, size_t patch) {
    float* gram = tile.gram + top * kGramTile + left;
    for (size_t trial = 0; trial < tile.trials; trial++, gram += tile.gramStride) {
      for (size_t at = 0; trial + kFetchedAhead < tile.trials && at < kPatchRows * kGramTile; at += kInterleaved<float>)
        __builtin_prefetch(gram + kFetchedAhead * tile.gramStride + at, 1);
      const size_t signs = trial * tile.runs * kGramTile;
      addSignedPatch(scratch + patch * tile.runs * kPatch, tile.runs, tile.downSigns + signs + top,
                     tile.acrossSigns + signs + left, gram);
    }
  });
}

void multiplyStrip(const float* cells, size_t rows, const float* vector, double* sums) {
  constexpr size_t kAcross = kGramTile / kLanes<float>;
  for (size_t top = 0; top < rows; top += kGramTile) {
    Floats columns[kAcross] = {};
    for (size_t first = top; first < top + kGramTile; first += kLanes<float>) {
      Floats dots[kLanes<float>] = {};
      FLIPPA_UNROLL
      for (size_t r = 0; r < kLanes<float>; r++) {
        FLIPPA_UNROLL
        for (size_t c = 0; c < kAcross; c++) {
          const Floats entries = load(cells + (first + r) * kGramTile + c * kLanes<float>);
          dots[r] += entries * load(vector + c * kLanes<float>);
          columns[c] += entries * vector[first + r];
        }
      }
      addWidened(sums + first, sumEach<float, kLanes<float>>(dots));
    }
    // The first tile holds both of its triangles.
    for (size_t c = 0; top > 0 && c < kAcross; c++) addWidened(sums + c * kLanes<float>, columns[c]);
  }
}

}  // namespace
}  // namespace flippa
