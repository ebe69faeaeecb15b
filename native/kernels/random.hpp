#pragma once

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace flippa {
namespace {

// The 64-bit products of the even lanes.
FLIPPA_INLINE Longs multiplyEven(Longs values, uint32_t factor) {
  [[maybe_unused]] const Longs factors = Longs{} + factor;
#if defined(__AVX512F__)
  return Longs(_mm512_maskz_mul_epu32(0xFF, __m512i(values), __m512i(factors)));
#elif defined(FLIPPA_AVX2)
  return Longs(_mm256_mul_epu32(__m256i(values), __m256i(factors)));
#elif defined(__x86_64__) && !defined(FLIPPA_WIDE)
  return Longs(_mm_mul_epu32(__m128i(values), __m128i(factors)));
#else
  return (values & 0xFFFFFFFFU) * factors;
#endif
}

// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3", SC11, 2011), whose
// constants these are, on the low halves of 64-bit lanes. The high halves carry garbage that is never read.
FLIPPA_INLINE void philoxRounds(PhiloxStream stream, Longs (&counter)[4]) {
  FLIPPA_UNROLL
  for (uint32_t round = 0; round < 10; round++) {
    const Longs first = multiplyEven(counter[0], 0xD2511F53U);
    const Longs second = multiplyEven(counter[2], 0xCD9E8D57U);
    counter[0] = (second >> 32) ^ counter[1] ^ (stream.keyLow + round * 0x9E3779B9U);
    counter[2] = (first >> 32) ^ counter[3] ^ (stream.keyHigh + round * 0xBB67AE85U);
    counter[1] = second;
    counter[3] = first;
  }
}

// Stores the four words of the counters in the even and in the odd lanes.
FLIPPA_INLINE void storePhilox(PhiloxStream stream, Longs (&even)[4], Longs (&odd)[4], uint32_t* out, size_t stride) {
  philoxRounds(stream, even);
  philoxRounds(stream, odd);
  FLIPPA_UNROLL
  for (size_t word = 0; word < 4; word++) store(out + word * stride, (even[word] & 0xFFFFFFFFU) | (odd[word] << 32));
}

void philox(PhiloxStream stream, const uint32_t* blocks, const uint32_t* rows, size_t count, uint32_t* out,
            size_t stride) {
  for (size_t k = 0; k < count; k += kLanes<uint32_t>) {
    Longs even[4] = {Longs(load(blocks + k)), Longs(load(rows + k)), Longs{} + stream.trial, Longs{} + stream.round};
    Longs odd[4] = {even[0] >> 32, even[1] >> 32, even[2], even[3]};
    storePhilox(stream, even, odd, out + k, stride);
  }
}

template <size_t Distance>
struct Partner {
  static constexpr int at(size_t lane) { return static_cast<int>(lane ^ Distance); }
};

constexpr size_t kVectorsPerSquare = 32 / kLanes<uint32_t>;

// Swaps the off-diagonal quarters of every square of side 2 * Distance, then goes on to smaller squares.
template <uint32_t Distance>
FLIPPA_INLINE void swapQuarters(Words (&words)[kVectorsPerSquare]) {
  constexpr uint32_t kLowBits = 0xFFFFFFFFU / ((1U << Distance) + 1);
  constexpr CountUp<kLanes<uint32_t>> kAll{};
  FLIPPA_UNROLL
  for (size_t k = 0; k < kVectorsPerSquare; k++) {
    if constexpr (Distance >= kLanes<uint32_t>) {
      constexpr size_t kApart = Distance / kLanes<uint32_t>;
      if ((k & kApart) != 0) continue;
      const Words difference = ((words[k] >> Distance) ^ words[k | kApart]) & kLowBits;
      words[k] ^= difference << Distance;
      words[k | kApart] ^= difference;
    } else {
      const Words other = shuffle<Partner<Distance>>(words[k], words[k], kAll);
      const Words isUpper = Words((laneNumbers(kAll) & Distance) != 0);
      const Words moved = ((other >> Distance) & isUpper) | ((other << Distance) & ~isUpper);
      const Words kept = isUpper ^ kLowBits;
      words[k] = (words[k] & kept) | (moved & ~kept);
    }
  }
  if constexpr (Distance > 1) swapQuarters<Distance / 2>(words);
}

void transposeBits(const uint32_t* in, uint32_t* out) {
  Words words[kVectorsPerSquare];
  FLIPPA_UNROLL
  for (size_t k = 0; k < kVectorsPerSquare; k++) words[k] = load(in + k * kLanes<uint32_t>);
  swapQuarters<16>(words);
  FLIPPA_UNROLL
  for (size_t k = 0; k < kVectorsPerSquare; k++) store(out + k * kLanes<uint32_t>, words[k]);
}

FLIPPA_INLINE Words gather(const uint32_t* table, Words indices) {
  Words gathered{};
  FLIPPA_UNROLL
  for (size_t lane = 0; lane < kLanes<uint32_t>; lane++) gathered[lane] = table[indices[lane]];
  return gathered;
}

void gatherBits(Rows<uint32_t> numbers, const uint32_t* table, uint32_t* out) {
  for (size_t j = 0; j < numbers.length; j += kLanes<uint32_t>) {
    Words word{};
    for (size_t r = numbers.count; r-- > 0;) {
      const Words number = load(numbers.data + r * numbers.stride + j);
      word = word << 1 | (gather(table, number >> 5) >> (number & 31) & 1);
    }
    store(out + j, word);
  }
}

void spreadBit(const uint32_t* words, size_t count, uint32_t bit, uint32_t mask, uint32_t* out) {
  for (size_t k = 0; k < count; k += kLanes<uint32_t>)
    store(out + k, load(out + k) | (-(load(words + k) >> bit & 1) & mask));
}

}  // namespace
}  // namespace flippa
