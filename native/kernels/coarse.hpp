#pragma once

// The signed products of signed.hpp in 16-bit integers, good to about four digits. AVX2 applies sixteen signs in one
// instruction and multiplies sixteen pairs in another, so this is faster there.
//
// A tile has sixteen columns, in the order that packing two vectors of 32-bit lanes gives them.

#include "kernels/signed.hpp"

// AVX-512 has no instruction that applies signs to integers, and NEON multiplies them no faster than floats.
#ifdef FLIPPA_AVX2
#define FLIPPA_COARSE

namespace flippa {
namespace {

constexpr size_t kShorts = 16;
// Rows whose signs share a byte of the sign words.
constexpr size_t kByteRows = 8;
static_assert(kByteRows == kDotRows);
// Tiles whose products are summed as integers.
constexpr size_t kRunTiles = 24;
// Two vectors of this norm, after rounding, have a dot product below 2^31 (Cauchy-Schwarz).
constexpr float kMostNorm = 46000;
constexpr float kMostShort = 32760;

constexpr size_t coarseTiles(size_t length) { return (length + kShorts - 1) / kShorts; }
constexpr size_t coarsePlace(size_t r, size_t tile, size_t tiles) {
  return ((r / kByteRows * tiles + tile) * kByteRows + r % kByteRows) * kShorts;
}

FLIPPA_INLINE __m256i loadShorts(const int16_t* from) { return __m256i(load(from)); }
FLIPPA_INLINE __m256i roundToShorts(Floats low, Floats high) {
  return _mm256_packs_epi32(_mm256_cvtps_epi32(low), _mm256_cvtps_epi32(high));
}

// The sums of squares that limit a scale.
struct Headroom {
  Floats cell{};
  Floats sum{};

  FLIPPA_INLINE Floats squareOf(Floats values) {
    cell = _mm256_max_ps(cell, values * values);
    return values * values;
  }
  FLIPPA_INLINE void noteSums(Floats squares) { sum = _mm256_max_ps(sum, squares); }

  // The largest scale at which nothing overflows, or 0 for zeros.
  [[nodiscard]] FLIPPA_INLINE float scale() const {
    const Floats shares = _mm256_max_ps(cell * (1 / (kMostShort * kMostShort)), sum * (1 / (kMostNorm * kMostNorm)));
    float most = 0;
    for (size_t lane = 0; lane < kLanes<float>; lane++) most = shares[lane] > most ? shares[lane] : most;
    return most > 0 ? 1 / __builtin_sqrtf(most) : 0;
  }
};

// Notes the sums that a row's dot product takes as integers. halfAt(k) gives the row's k-th eight columns.
template <class HalfAt>
FLIPPA_INLINE void noteRow(size_t tiles, Headroom& room, HalfAt halfAt) {
  for (size_t first = 0; first < tiles; first += kRunTiles) {
    Floats low{};
    Floats high{};
    for (size_t tile = first; tile < least(tiles, first + kRunTiles); tile++) {
      low += room.squareOf(halfAt(2 * tile));
      high += room.squareOf(halfAt(2 * tile + 1));
    }
    room.noteSums(_mm256_hadd_ps(low, high));
  }
}

float roundVector(const float* vector, size_t length, int16_t* out) {
  const auto halfAt = [&](size_t half) { return load(vector + half * kLanes<float>); };
  Headroom room;
  noteRow(coarseTiles(length), room, halfAt);
  const float scale = room.scale();
  for (size_t tile = 0; tile < coarseTiles(length); tile++)
    store(out + tile * kShorts, roundToShorts(halfAt(2 * tile) * scale, halfAt(2 * tile + 1) * scale));
  return scale;
}

// The k-th eight columns of a row of float tiles, or zeros past the last.
FLIPPA_INLINE Floats halfOf(Rows<float> rows, size_t top, size_t r, size_t half) {
  const size_t halves = (rows.length + kLanes<float> - 1) / kLanes<float>;
  return half < halves ? load(rows.data + top * rows.stride + placeOf(r, half, halves)) : Floats{};
}

float scaleOfTiles(Rows<float> rows) {
  const size_t tiles = coarseTiles(rows.length);
  Headroom room;
  for (size_t top = 0; top < rows.count; top += kSignGroup) {
    for (size_t r = 0; r < kSignGroup; r++)
      noteRow(tiles, room, [&](size_t half) { return halfOf(rows, top, r, half); });
    for (size_t half = 0; half < 2 * tiles; half++) {
      Floats down{};
      for (size_t r = 0; r < kSignGroup; r++) down += halfOf(rows, top, r, half) * halfOf(rows, top, r, half);
      room.noteSums(down);
    }
  }
  return room.scale();
}

void roundTiles(Rows<float> rows, float scale, int16_t* out) {
  const size_t tiles = coarseTiles(rows.length);
  for (size_t first = 0; first < rows.count; first += kByteRows) {
    const size_t top = first / kSignGroup * kSignGroup;
    for (size_t tile = 0; tile < tiles; tile++) {
      for (size_t r = first - top; r < first - top + kByteRows; r++) {
        store(out + top * rows.stride + coarsePlace(r, tile, tiles),
              roundToShorts(halfOf(rows, top, r, 2 * tile) * scale, halfOf(rows, top, r, 2 * tile + 1) * scale));
      }
    }
  }
}

// vpsignw makes a zero where the sign's lane is zero, so the lowest bit is set. It lasts for the shifts of a byte.
FLIPPA_INLINE __m256i neverZero(__m256i bits) { return bits | _mm256_set1_epi16(1); }

// A tile's signs from one byte of its words, with the last of those rows at the top of each lane.
FLIPPA_INLINE __m256i byteSigns(const uint32_t* words, size_t byte) {
  const __m256i bytes =
      _mm256_add_epi8(_mm256_set1_epi64x(0x0C0C080804040000), _mm256_set1_epi8(static_cast<char>(byte)));
  return neverZero(_mm256_blend_epi32(_mm256_shuffle_epi8(__m256i(load(words)), bytes),
                                      _mm256_shuffle_epi8(__m256i(load(words + kLanes<float>)), bytes), 0xCC));
}

// The same for eight columns of paired rows, whose signs fill two bytes.
FLIPPA_INLINE __m256i pairSigns(const uint32_t* words, size_t byte) {
  return neverZero(__m256i(load(words) << (byte == 0 ? kByteRows : 0)));
}

// sum += the products of neighbouring pairs.
FLIPPA_INLINE void addPairs(__m256i& sum, __m256i a, __m256i b) {
  sum = _mm256_add_epi32(sum, _mm256_madd_epi16(a, b));
  // Otherwise the compiler reorders the integer sums, and runs out of registers.
  __asm__("" : "+x"(sum));
}

// The same, negated where `bits` is negative. Then the next sign moves up.
FLIPPA_INLINE void addSigned(__m256i& sum, __m256i factors, __m256i& bits, const int16_t* cells) {
  addPairs(sum, _mm256_sign_epi16(factors, bits), loadShorts(cells));
  bits = _mm256_add_epi16(bits, bits);
}

FLIPPA_INLINE Floats totalOfEach(const __m256i (&sums)[kByteRows]) {
  Floats each[kByteRows];
  FLIPPA_UNROLL
  for (size_t r = 0; r < kByteRows; r++) each[r] = _mm256_cvtepi32_ps(sums[r]);
  return sumEach<float, kByteRows>(each);
}

template <size_t Width>
FLIPPA_INLINE void addScaled(const __m256i (&sums)[Width], float unit, float* out) {
  FLIPPA_UNROLL
  for (size_t c = 0; c < Width; c++)
    store(out + c * kLanes<float>, load(out + c * kLanes<float>) + _mm256_cvtepi32_ps(sums[c]) * unit);
}

// The products of kByteRows signed rows with the vector, over `tiles` tiles.
FLIPPA_INLINE Floats coarseDots(const int16_t* cells, size_t tiles, const uint32_t* signs, size_t byte,
                                const int16_t* vector, Lookahead& ahead) {
  __m256i sums[kByteRows] = {};
  for (size_t j = 0; j < tiles * kShorts; j += kShorts, cells += kByteRows * kShorts) {
    ahead.fetch();
    const __m256i x = loadShorts(vector + j);
    __m256i bits = byteSigns(signs + j, byte);
    FLIPPA_UNROLL
    for (size_t r = 0; r < kByteRows; r++)
      addSigned(sums[kByteRows - 1 - r], x, bits, cells + (kByteRows - 1 - r) * kShorts);
  }
  return totalOfEach(sums);
}

// For sums down the columns, a sign group's rows r and r + 16 lie side by side, as their signs do in a word's halves.
constexpr size_t kRowPairs = kSignGroup / 2;

// A tile's first and last eight columns.
struct PairedRows {
  __m256i left, right;
};

FLIPPA_INLINE PairedRows pairRows(const int16_t* group, size_t r, size_t tile, size_t tiles) {
  __m256i upper = loadShorts(group + coarsePlace(r, tile, tiles));
  __m256i lower = loadShorts(group + coarsePlace(r + kRowPairs, tile, tiles));
  // Otherwise the compiler loads each of them twice.
  __asm__("" : "+x"(upper), "+x"(lower));
  return {_mm256_unpacklo_epi16(upper, lower), _mm256_unpackhi_epi16(upper, lower)};
}

struct PairedWeights {
  int32_t pairs[kRowPairs];
  float unit;
};

FLIPPA_INLINE void pairWeights(const Floats (&dots)[kSignGroup / kByteRows], PairedWeights& weights) {
  const Floats squares = dots[0] * dots[0] + dots[1] * dots[1] + dots[2] * dots[2] + dots[3] * dots[3];
  const float norm = __builtin_sqrtf(sumEach<float, 1>(&squares)[0]);
  const float scale = norm > 0 ? kMostShort / norm : 0;
  weights.unit = norm * (1 / kMostShort);
  for (size_t byte = 0; byte < 2; byte++) {
    const __m256i high = _mm256_slli_epi32(_mm256_cvtps_epi32(dots[byte + 2] * scale), 16);
    store(weights.pairs + byte * kByteRows, _mm256_blend_epi16(_mm256_cvtps_epi32(dots[byte] * scale), high, 0xAA));
  }
}

// Adds the signed rows of one sign group, each times its weight, over `Width` vectors of eight paired columns.
template <size_t Width>
FLIPPA_INLINE void coarseSums(const int16_t* paired, const uint32_t* signs, size_t stride, const PairedWeights& weights,
                              float* out, Lookahead& ahead) {
  __m256i sums[Width] = {};
  __builtin_prefetch(signs + stride, 0, 2);
  if (Width > 2) __builtin_prefetch(signs + stride + kShorts, 0, 2);
  FLIPPA_UNROLL
  for (size_t byte = 0; byte < 2; byte++) {
    ahead.fetch();
    __m256i bits[Width];
    FLIPPA_UNROLL
    for (size_t c = 0; c < Width; c++) bits[c] = pairSigns(signs + c * kLanes<float>, byte);
    FLIPPA_UNROLL
    for (size_t step = 0; step < kByteRows; step++) {
      const size_t r = byte * kByteRows + kByteRows - 1 - step;
      const __m256i pair = _mm256_set1_epi32(weights.pairs[r]);
      FLIPPA_UNROLL
      for (size_t c = 0; c < Width; c++) addSigned(sums[c], pair, bits[c], paired + (r * Width + c) * kShorts);
    }
  }
  addScaled(sums, weights.unit, out);
}

// One sign group of the matrix, and the trials that pass over it.
struct CoarsePass {
  const int16_t* cells;
  size_t tiles;
  size_t stride;
  size_t signsAt;
  const CoarseProduct* products;
  size_t count;
  Lookahead ahead;
  PairedWeights weights[kSignedProducts];

  FLIPPA_NOINLINE void takeDots() {
    Floats dots[kSignedProducts][kSignGroup / kByteRows];
    Lookahead own = ahead;
    for (size_t first = 0; first < tiles; first += kRunTiles) {
      const size_t left = first * kShorts;
      for (size_t byte = 0; byte < kSignGroup / kByteRows; byte++) {
        for (size_t t = 0; t < count; t++) {
          const Floats run =
              coarseDots(cells + coarsePlace(byte * kByteRows, first, tiles), least(kRunTiles, tiles - first),
                         products[t].signs + signsAt + left, byte, products[t].vector + left, own);
          dots[t][byte] = first == 0 ? run : dots[t][byte] + run;
        }
      }
    }
    ahead = own;
    for (size_t t = 0; t < count; t++) {
      pairWeights(dots[t], weights[t]);
      weights[t].unit *= products[t].unit;
    }
  }

  template <size_t Tiles>
  FLIPPA_NOINLINE void addSums(size_t first) {
    alignas(kVectorBytes) int16_t paired[kRowPairs * 2 * Tiles * kShorts];
    for (size_t tile = 0; tile < Tiles; tile++) {
      for (size_t r = 0; r < kRowPairs; r++) {
        const PairedRows rows = pairRows(cells, r, first + tile, tiles);
        store(paired + (r * Tiles + tile) * 2 * kShorts, rows.left);
        store(paired + ((r * Tiles + tile) * 2 + 1) * kShorts, rows.right);
      }
    }
    const size_t left = first * kShorts;
    Lookahead own = ahead;
    for (size_t t = 0; t < count; t++)
      coarseSums<2 * Tiles>(paired, products[t].signs + signsAt + left, stride, weights[t], products[t].sum + left,
                            own);
    ahead = own;
  }
};

void coarseNormal(Rows<int16_t> rows, const CoarseProduct* products, size_t count, Fetch fetch) {
  const size_t tiles = coarseTiles(rows.length);
  const size_t fetches = count * tiles * (kSignGroup / kByteRows + 1);
  const size_t step = fetch == Fetch::Nothing ? 0 : least(kLineFloats, tiles * kSignGroup * kShorts / 2 / fetches + 1);
  CoarsePass pass{rows.data, tiles, rows.stride, 0, products, count, {}, {}};
  for (size_t group = 0; group < rows.count / kSignGroup; group++) {
    const auto* next = reinterpret_cast<const float*>(pass.cells + kSignGroup * rows.stride);
    pass.ahead = {next, step};
    pass.takeDots();
    size_t first = 0;
    for (; first + 2 <= tiles; first += 2) pass.addSums<2>(first);
    if (first < tiles) pass.addSums<1>(first);
    pass.cells += kSignGroup * rows.stride;
    pass.signsAt += rows.stride;
  }
}

}  // namespace
}  // namespace flippa

#endif
