#pragma once

// The two passes over every cell that make a thinned matrix: trials/thinning.hpp has the method.

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace flippa {
namespace {

void addCappedSquares(const double* cells, size_t length, double cap, CappedSquares& sums) {
  Longs capped{};
  Longs nonZero{};
  Doubles rest[2] = {};
  size_t j = 0;
  for (; j + 2 * kLanes<double> <= length; j += 2 * kLanes<double>) {
    FLIPPA_UNROLL
    for (size_t half = 0; half < 2; half++) {
      const Doubles values = load(cells + j + half * kLanes<double>);
      const Doubles squares = values * values;
      capped -= Longs(squares >= cap);
      nonZero -= Longs(squares > 0);
      rest[half] += Doubles(Longs(squares) & Longs(squares < cap));
    }
  }
  for (size_t lane = 0; lane < kLanes<double>; lane++) {
    sums.capped += static_cast<double>(capped[lane]);
    sums.nonZero += static_cast<double>(nonZero[lane]);
    sums.rest += rest[0][lane] + rest[1][lane];
  }
  for (; j < length; j++) {
    const double square = cells[j] * cells[j];
    sums.capped += square >= cap ? 1 : 0;
    sums.nonZero += square > 0 ? 1 : 0;
    sums.rest += square < cap ? square : 0;
  }
}

// Bit k is set where a[k] < b[k].
FLIPPA_INLINE uint32_t lanesBelow(Floats a, Floats b) {
#if defined(__AVX512F__)
  return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
#elif defined(FLIPPA_AVX2)
  return static_cast<uint32_t>(_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ)));
#else
  uint32_t bits = 0;
  FLIPPA_UNROLL
  for (size_t lane = 0; lane < kLanes<float>; lane++) bits |= static_cast<uint32_t>(a[lane] < b[lane]) << lane;
  return bits;
#endif
}

size_t drawCells(const double* cells, size_t length, const uint32_t* words, size_t stride, double inverseLevel,
                 uint32_t* places) {
  size_t count = 0;
  for (size_t first = 0; first < length; first += 64) {
    std::uint64_t kept = 0;
    for (size_t at = 0; at < least(64, length - first); at += kLanes<float>) {
      const Floats shares = loadNarrowed(cells + first + at) * static_cast<float>(inverseLevel);
      const auto draws = Vector<int32_t>(load(words + at / 16 * stride + first / 4 + at % 16) >> 1);
      const Floats uniform = (__builtin_convertvector(draws, Floats) + 0.25F) * 0x1p-31F;
      kept |= std::uint64_t{lanesBelow(uniform, shares * shares)} << at;
    }
    if (length - first < 64) kept &= (std::uint64_t{1} << (length - first)) - 1;
    for (; kept != 0; kept &= kept - 1) places[count++] = static_cast<uint32_t>(first + __builtin_ctzll(kept));
  }
  return count;
}

}  // namespace
}  // namespace flippa
