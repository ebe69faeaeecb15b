#pragma once

// Vectors as wide as the instruction set that this translation unit is compiled for. Everything here and in the
// headers that use it has internal linkage and calls no library template: the linker would otherwise be free to pick
// an AVX-512 copy of a shared function for all callers.

#include <cstddef>
#include <cstdint>

#ifdef __x86_64__
#include <immintrin.h>
#endif

// FLIPPA_WIDE compiles the layouts and loops of AVX-512 for a processor that lacks it, so that tests can run them
// there.
#if defined(__AVX2__) && !defined(__AVX512F__) && !defined(FLIPPA_WIDE)
#define FLIPPA_AVX2
#endif

#define FLIPPA_INLINE inline __attribute__((always_inline))
#define FLIPPA_NOINLINE __attribute__((noinline))
#define FLIPPA_UNROLL _Pragma("GCC unroll 32")
#define FLIPPA_KEEP_LOOP _Pragma("GCC unroll 1")

namespace flippa {
namespace {

using std::int16_t;
using std::int32_t;
using std::size_t;
using std::uint32_t;

#if defined(__AVX512F__) || defined(FLIPPA_WIDE)
constexpr size_t kVectorBytes = 64;
#elif defined(FLIPPA_AVX2)
constexpr size_t kVectorBytes = 32;
#else
constexpr size_t kVectorBytes = 16;
#endif

#if defined(__AVX512F__) || defined(FLIPPA_WIDE) || defined(__aarch64__)
constexpr size_t kRegisters = 32;
#else
constexpr size_t kRegisters = 16;
#endif

template <class T, size_t Lanes>
struct VectorOf {
  typedef T Type __attribute__((vector_size(Lanes * sizeof(T))));
};

template <class T>
constexpr size_t kLanes = kVectorBytes / sizeof(T);

template <class T, size_t Lanes = kLanes<T>>
using Vector = typename VectorOf<T, Lanes>::Type;

using Floats = Vector<float>;
using Doubles = Vector<double>;
using Words = Vector<uint32_t>;
using Longs = Vector<std::uint64_t>;
using HalfFloats = Vector<float, kLanes<double>>;

constexpr size_t least(size_t a, size_t b) { return a < b ? a : b; }

template <class T, size_t Lanes = kLanes<T>>
FLIPPA_INLINE Vector<T, Lanes> load(const T* from) {
  Vector<T, Lanes> vector;
  __builtin_memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class T, class V>
FLIPPA_INLINE void store(T* to, V vector) {
  __builtin_memcpy(to, &vector, sizeof vector);
}

template <size_t... Index>
struct Indices {};
template <size_t Count, size_t... Index>
struct CountUp : CountUp<Count - 1, Count - 1, Index...> {};
template <size_t... Index>
struct CountUp<0, Index...> : Indices<Index...> {};

template <size_t... Index>
FLIPPA_INLINE Words laneNumbers(Indices<Index...> /*lanes*/) {
  return Words{Index...};
}

// Lane k of the result is lane Pick::at(k) of a and b laid end to end.
template <class Pick, class V, size_t... Index>
FLIPPA_INLINE auto shuffle(V a, V b, Indices<Index...> /*lanes*/) {
#if __has_builtin(__builtin_shufflevector)
  return __builtin_shufflevector(a, b, Pick::at(Index)...);
#else  // GCC 11.
  constexpr size_t kCount = sizeof a / sizeof a[0];
  return Vector<decltype(+a[0]), sizeof...(Index)>{
      (size_t{Pick::at(Index)} < kCount ? a : b)[Pick::at(Index) % kCount]...};
#endif
}

template <size_t First, size_t Step = 1>
struct From {
  static constexpr int at(size_t lane) { return static_cast<int>(First + Step * lane); }
};

FLIPPA_INLINE Floats loadNarrowed(const double* from) {
  const HalfFloats low = __builtin_convertvector(load(from), HalfFloats);
  const HalfFloats high = __builtin_convertvector(load(from + kLanes<double>), HalfFloats);
  return shuffle<From<0>>(low, high, CountUp<kLanes<float>>{});
}

FLIPPA_INLINE Doubles widen(HalfFloats half) {
#if defined(__AVX512F__)
  return _mm512_maskz_cvtps_pd(0xFF, half);
#elif defined(FLIPPA_AVX2)
  return _mm256_cvtps_pd(half);
#else
  return __builtin_convertvector(half, Doubles);
#endif
}

FLIPPA_INLINE void addWidened(double* sums, Floats vector) {
  constexpr size_t kHalf = kLanes<double>;
  store(sums, load(sums) + widen(shuffle<From<0>>(vector, vector, CountUp<kHalf>{})));
  store(sums + kHalf, load(sums + kHalf) + widen(shuffle<From<kHalf>>(vector, vector, CountUp<kHalf>{})));
}

// Lane k of the result is the sum of vectors[k], for k below Count, which is a power of two.
template <class T, size_t Count, size_t Span = kLanes<T>>
FLIPPA_INLINE Vector<T> sumEach(const Vector<T>* vectors) {
  if constexpr (Span == 1) {
    return vectors[0];
  } else {
    constexpr size_t kPairs = (Count + 1) / 2;
    Vector<T> halved[kPairs];
    FLIPPA_UNROLL
    for (size_t k = 0; k < kPairs; k++) {
      const Vector<T> a = vectors[2 * k];
      const Vector<T> b = vectors[least(2 * k + 1, Count - 1)];
      halved[k] = shuffle<From<0, 2>>(a, b, CountUp<kLanes<T>>{}) + shuffle<From<1, 2>>(a, b, CountUp<kLanes<T>>{});
    }
    return sumEach<T, kPairs, Span / 2>(halved);
  }
}

// Negates the lanes whose word has its top bit set.
FLIPPA_INLINE Floats flip(Floats values, Words signs) {
  return reinterpret_cast<Floats>(reinterpret_cast<Words>(values) ^ (signs & 0x80000000U));
}

}  // namespace
}  // namespace flippa
