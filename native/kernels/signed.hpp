#pragma once

// Products with sign-flipped copies of a matrix that are never formed: signs are applied in registers, and all the
// trials of a batch use each block of the matrix while it is in the first-level cache.
//
// The matrix is stored in tiles, a vector wide and a sign group tall, so that both passes read it in order.

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace flippa {
namespace {

constexpr size_t kTile = kSignGroup * kLanes<float>;
constexpr size_t kLineFloats = 16;

constexpr size_t kDotRows = kRegisters / 2;
constexpr size_t kDotTiles = 24;
constexpr size_t kSumTiles = kRegisters / 4;
static_assert(kDotTiles <= kTermsPerSum && kSignGroup <= kTermsPerSum);

// Where row r of a sign group starts in tile `tile` of `tiles`. Rows that the dot products take together lie together.
constexpr size_t placeOf(size_t r, size_t tile, size_t tiles) {
  return ((r / kDotRows * tiles + tile) * kDotRows + r % kDotRows) * kLanes<float>;
}

void tileRows(Rows<double> rows, double factor, size_t first, size_t stride, float* out) {
  const size_t tiles = (rows.length + kLanes<float> - 1) / kLanes<float>;
  for (size_t i = 0; i < rows.count; i++) {
    float* group = out + (first + i) / kSignGroup * kSignGroup * stride;
    for (size_t tile = 0; tile < tiles; tile++) {
      const Floats values = loadNarrowed(rows.data + i * rows.stride + tile * kLanes<float>);
      store(group + placeOf((first + i) % kSignGroup, tile, tiles), values * static_cast<float>(factor));
    }
  }
}

void tileSparse(SparseGroup group, float* out) {
  const auto [cells, rowFactors, columnFactors, factor, left, right] = group;
  const size_t tiles = (right.length + kLanes<float> - 1) / kLanes<float>;
  for (size_t top = 0; top < kSignGroup; top += kDotRows) {
    for (size_t tile = 0; tile < tiles; tile++) {
      Floats sums[kDotRows] = {};
      for (size_t l = 0; l < left.count; l++) {
        const Floats across = load(right.data + l * right.stride + tile * kLanes<float>);
        FLIPPA_UNROLL
        for (size_t r = 0; r < kDotRows; r++) sums[r] += left.data[l * left.stride + top + r] * across;
      }
      FLIPPA_UNROLL
      for (size_t r = 0; r < kDotRows; r++) store(out + placeOf(top + r, tile, tiles), sums[r]);
    }
    for (size_t r = top; r < least(top + kDotRows, cells.count); r++) {
      const double rowFactor = rowFactors[r] * factor;
      float* row = out + placeOf(r, 0, tiles);
      for (size_t k = cells.starts[r], end = cells.starts[r + 1]; k < end; k++) {
        const size_t j = cells.indices[k];
        row[placeOf(0, j / kLanes<float>, tiles) + j % kLanes<float>] +=
            static_cast<float>(cells.values[k] * columnFactors[j] * rowFactor);
      }
    }
  }
}

// Fetches the next sign group from memory a little at a time, while this one is multiplied.
struct Lookahead {
  const float* next;
  size_t step;

  FLIPPA_INLINE void fetch() {
    __builtin_prefetch(next, 0, 2);
    next += step;
  }
};

// Adds to `dots` the products of kDotRows signed rows with the vector, over `tiles` tiles.
FLIPPA_INLINE void signedDots(const float* cells, size_t tiles, const uint32_t* signs, uint32_t skipped,
                              const float* vector, double* dots, Lookahead& ahead) {
  Floats sums[kDotRows] = {};
  for (size_t j = 0; j < tiles * kLanes<float>; j += kLanes<float>, cells += kDotRows * kLanes<float>) {
    ahead.fetch();
    const Floats x = load(vector + j);
    const Words bits = load(signs + j) << skipped;
    FLIPPA_UNROLL
    for (size_t r = 0; r < kDotRows; r++)
      sums[r] += flip(load(cells + r * kLanes<float>), bits << (kDotRows - 1 - r)) * x;
  }
  FLIPPA_UNROLL
  for (size_t r = 0; r < kDotRows; r += kLanes<float>) addWidened(dots + r, sumEach<float, kLanes<float>>(sums + r));
}

// A weight, negated in the lanes whose word has the given bit set: 0 or 1. On x86 that is one table look-up.
template <uint32_t Bit>
FLIPPA_INLINE Floats signedWeight(float weight, Words bits) {
  [[maybe_unused]] const Floats table = flip(weight - Floats{}, laneNumbers(CountUp<kLanes<float>>{}) << (31 - Bit));
#if defined(__AVX512F__)
  return _mm512_maskz_permutevar_ps(0xFFFF, table, __m512i(bits));
#elif defined(FLIPPA_AVX2)
  return _mm256_permutevar_ps(table, __m256i(bits));
#else
  return flip(weight - Floats{}, bits << (31 - Bit));
#endif
}

// Adds the signed rows of one sign group, each times its weight, over `Width` tiles from `first`.
template <size_t Width>
FLIPPA_INLINE void signedSums(const float* group, size_t first, size_t tiles, const uint32_t* signs, size_t stride,
                              const float* weights, double* out, Lookahead& ahead) {
  Floats sums[Width] = {};
  Words bits[Width];
  FLIPPA_UNROLL
  for (size_t c = 0; c < Width; c++) {
    bits[c] = load(signs + c * kLanes<float>);
    __builtin_prefetch(signs + stride + c * kLanes<float>, 0, 2);
  }
  for (size_t top = 0; top < kSignGroup; top += kDotRows) {
    const float* cells = group + placeOf(top, first, tiles);
    FLIPPA_KEEP_LOOP
    for (size_t r = 0; r < kDotRows; r += 2) {
      ahead.fetch();
      FLIPPA_UNROLL
      for (size_t c = 0; c < Width; c++)
        sums[c] += load(cells + (c * kDotRows + r) * kLanes<float>) * signedWeight<0>(weights[top + r], bits[c]);
      FLIPPA_UNROLL
      for (size_t c = 0; c < Width; c++) {
        sums[c] +=
            load(cells + (c * kDotRows + r + 1) * kLanes<float>) * signedWeight<1>(weights[top + r + 1], bits[c]);
        bits[c] >>= 2;
      }
    }
  }
  FLIPPA_UNROLL
  for (size_t c = 0; c < Width; c++) addWidened(out + c * kLanes<float>, sums[c]);
}

// One sign group of the matrix, and the trials that pass over it. Inlining the passes would spill registers.
struct GroupPass {
  const float* cells;
  size_t tiles;
  size_t stride;
  size_t signsAt;
  const SignedProduct* products;
  size_t count;
  Lookahead ahead;
  float weights[kSignedProducts][kSignGroup];

  FLIPPA_NOINLINE void takeDots() {
    double dots[kSignedProducts][kSignGroup];
    __builtin_memset(dots, 0, count * sizeof dots[0]);
    Lookahead own = ahead;
    for (size_t top = 0; top < kSignGroup; top += kDotRows) {
      const auto skipped = static_cast<uint32_t>(kSignGroup - kDotRows - top);
      for (size_t first = 0; first < tiles; first += kDotTiles) {
        const size_t left = first * kLanes<float>;
        for (size_t t = 0; t < count; t++) {
          signedDots(cells + placeOf(top, first, tiles), least(kDotTiles, tiles - first),
                     products[t].signs + signsAt + left, skipped, products[t].vector + left, dots[t] + top, own);
        }
      }
    }
    ahead = own;
    for (size_t t = 0; t < count; t++) {
      for (size_t r = 0; r < kSignGroup; r += kLanes<float>) store(weights[t] + r, loadNarrowed(dots[t] + r));
    }
  }

  template <size_t Width = kSumTiles>
  FLIPPA_NOINLINE void addSums(size_t first, size_t width) {
    if constexpr (Width > 1) {
      if (width < Width) return addSums<Width - 1>(first, width);
    }
    const size_t left = first * kLanes<float>;
    Lookahead own = ahead;
    for (size_t t = 0; t < count; t++) {
      signedSums<Width>(cells, first, tiles, products[t].signs + signsAt + left, stride, weights[t],
                        products[t].sum + left, own);
    }
    ahead = own;
  }
};

void signedNormal(Rows<float> rows, const SignedProduct* products, size_t count, Fetch fetch) {
  const size_t tiles = (rows.length + kLanes<float> - 1) / kLanes<float>;
  const size_t blocks = (tiles + kSumTiles - 1) / kSumTiles;
  const size_t fetches = count * (tiles * kSignGroup / kDotRows + blocks * kSignGroup / 2);
  const size_t step = fetch == Fetch::Nothing ? 0 : least(kLineFloats, tiles * kTile / fetches + 1);
  GroupPass pass{rows.data, tiles, rows.stride, 0, products, count, {}, {}};
  for (size_t group = 0; group < rows.count / kSignGroup; group++) {
    pass.ahead = {pass.cells + kSignGroup * rows.stride, step};
    pass.takeDots();
    for (size_t block = 0; block < blocks; block++) {
      const size_t first = block * tiles / blocks;
      pass.addSums(first, (block + 1) * tiles / blocks - first);
    }
    pass.cells += kSignGroup * rows.stride;
    pass.signsAt += rows.stride;
  }
}

}  // namespace
}  // namespace flippa
