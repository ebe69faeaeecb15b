#pragma once

// Kernels for interleaved vectors: entry j of all of them fills one cache line, with one vector in each lane. A
// matrix's cell then multiplies a whole line, and no sum runs across lanes.

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace flippa {
namespace {

constexpr size_t kParts = 64 / kVectorBytes;

// How many lines a loop keeps in registers.
constexpr size_t kHeldLines = least(8, kRegisters / 2 / kParts);

// Calls action(k) for each of a line's vectors.
template <class Action>
FLIPPA_INLINE void forParts(Action action) {
  FLIPPA_UNROLL
  for (size_t k = 0; k < kParts; k++) action(k);
}

#define FLIPPA_PART(k) [&](size_t k) __attribute__((always_inline))

template <class T>
struct Line {
  Vector<T> part[kParts];

  static FLIPPA_INLINE Line at(const T* lines, size_t index) {
    Line line;
    forParts(FLIPPA_PART(k) { line.part[k] = load(lines + index * kInterleaved<T> + k * kLanes<T>); });
    return line;
  }
  static FLIPPA_INLINE Line all(T value) {
    Line line;
    forParts(FLIPPA_PART(k) { line.part[k] = value - Vector<T>{}; });
    return line;
  }
  FLIPPA_INLINE void put(T* lines, size_t index) const {
    forParts(FLIPPA_PART(k) { store(lines + index * kInterleaved<T> + k * kLanes<T>, part[k]); });
  }
  FLIPPA_INLINE Line& add(const Line& other) {
    forParts(FLIPPA_PART(k) { part[k] += other.part[k]; });
    return *this;
  }
  FLIPPA_INLINE Line& add(const Line& a, const Line& b) {
    forParts(FLIPPA_PART(k) { part[k] += a.part[k] * b.part[k]; });
    return *this;
  }
  FLIPPA_INLINE Line& subtract(const Line& a, const Line& b) {
    forParts(FLIPPA_PART(k) { part[k] -= a.part[k] * b.part[k]; });
    return *this;
  }
};

template <class T, size_t Tile = kHeldLines>
void dotAcross(Rows<T> rows, const T* lines, T* out) {
  for (; rows.count >= Tile; rows.count -= Tile, rows.data += Tile * rows.stride, out += Tile * kInterleaved<T>) {
    Line<T> sums[Tile] = {};
    for (size_t j = 0; j < rows.length; j++) {
      const auto line = Line<T>::at(lines, j);
      FLIPPA_UNROLL
      for (size_t r = 0; r < Tile; r++) sums[r].add(Line<T>::all(rows.data[r * rows.stride + j]), line);
    }
    FLIPPA_UNROLL
    for (size_t r = 0; r < Tile; r++) sums[r].add(Line<T>::at(out, r)).put(out, r);
  }
  if constexpr (Tile > 1) {
    if (rows.count > 0) dotAcross<T, Tile / 2>(rows, lines, out);
  }
}

template <class T, size_t Tile = kHeldLines>
void addAcross(Rows<T> rows, const T* weights, T* lines) {
  for (; rows.count >= Tile; rows.count -= Tile, rows.data += Tile * rows.stride, weights += Tile * kInterleaved<T>) {
    Line<T> own[Tile];
    FLIPPA_UNROLL
    for (size_t r = 0; r < Tile; r++) own[r] = Line<T>::at(weights, r);
    for (size_t j = 0; j < rows.length; j++) {
      auto line = Line<T>::at(lines, j);
      FLIPPA_UNROLL
      for (size_t r = 0; r < Tile; r++) line.add(Line<T>::all(rows.data[r * rows.stride + j]), own[r]);
      line.put(lines, j);
    }
  }
  if constexpr (Tile > 1) {
    if (rows.count > 0) addAcross<T, Tile / 2>(rows, weights, lines);
  }
}

template <class T>
void lanczosStep(InterleavedStep<T> step) {
  const auto [size, before, vectors, images, alphas, betas] = step;
  // Takes `factor` times some lines from the images, and gives the products of what is left with some others. It has
  // two sums, so that each addition need not wait for the last.
  const auto subtract = [count = size, out = images](Line<T> factor, const T* lines, const T* others) {
    Line<T> sums[2] = {};
    const auto visit = [&](size_t j, Line<T> & sum) __attribute__((always_inline)) {
      auto image = Line<T>::at(out, j);
      image.subtract(factor, Line<T>::at(lines, j)).put(out, j);
      sum.add(image, others != nullptr ? Line<T>::at(others, j) : image);
    };
    for (size_t j = 0; j + 1 < count; j += 2) {
      visit(j, sums[0]);
      visit(j + 1, sums[1]);
    }
    if (count % 2 == 1) visit(count - 1, sums[0]);
    return sums[0].add(sums[1]);
  };
  const Line<T> alpha = subtract(Line<T>::at(betas, 0), before, vectors);
  alpha.put(alphas, 0);
  const Line<T> squares = subtract(alpha, vectors, nullptr);
  squares.put(betas, 0);
  T inverses[kInterleaved<T>];
  for (size_t lane = 0; lane < kInterleaved<T>; lane++) {
    betas[lane] = static_cast<T>(__builtin_sqrt(betas[lane]));
    inverses[lane] = betas[lane] > 0 ? 1 / betas[lane] : 0;
  }
  const auto inverse = Line<T>::at(inverses, 0);
  for (size_t j = 0; j < size; j++) Line<T>{}.add(inverse, Line<T>::at(images, j)).put(images, j);
}

// For each byte of signs, the sign bits of eight floats.
struct SignBits {
  alignas(32) uint32_t lanes[256][8] = {};

  constexpr SignBits() {
    for (uint32_t byte = 0; byte < 256; byte++) {
      for (uint32_t lane = 0; lane < 8; lane++) lanes[byte][lane] = (byte >> lane & 1) << 31;
    }
  }
};

[[maybe_unused]] constexpr SignBits kSignBits;

// A value in every lane, negated where its signs say.
FLIPPA_INLINE Line<float> signedLine(float value, uint32_t signs) {
  auto line = Line<float>::all(value);
#if defined(__AVX512F__)
  line.part[0] = _mm512_mask_xor_ps(line.part[0], static_cast<__mmask16>(signs), line.part[0], _mm512_set1_ps(-0.0F));
#else
  if constexpr (kParts == 1) {
    line.part[0] = flip(line.part[0], (Words{} + signs) << (31 - laneNumbers(CountUp<kLanes<float> >{})));
  } else {
    forParts(FLIPPA_PART(k) {
      const size_t lane = k * kLanes<float>;
      line.part[k] = Floats(Words(line.part[k]) ^ load(&kSignBits.lanes[signs >> (lane & 8) & 0xFF][lane % 8]));
    });
  }
#endif
  return line;
}

// entry(k) gives the k-th stored value as a line.
template <class T, class Entry>
FLIPPA_INLINE void gatherWith(SparseRows<T> rows, const T* lines, T* out, Entry entry) {
  // Several sums, so that each addition need not wait for the last.
  constexpr size_t kSums = kParts < 4 ? 4 / kParts : 1;
  for (size_t i = 0; i < rows.count; i++) {
    Line<T> sums[kSums] = {};
    const size_t end = rows.starts[i + 1];
    size_t k = rows.starts[i];
    for (; k + kSums <= end; k += kSums) {
      FLIPPA_UNROLL
      for (size_t s = 0; s < kSums; s++) sums[s].add(entry(k + s), Line<T>::at(lines, rows.indices[k + s]));
    }
    for (; k < end; k++) sums[0].add(entry(k), Line<T>::at(lines, rows.indices[k]));
    FLIPPA_UNROLL
    for (size_t s = 1; s < kSums; s++) sums[0].add(sums[s]);
    sums[0].put(out, i);
  }
}

template <class T, class Entry>
FLIPPA_INLINE void scatterWith(SparseRows<T> rows, const T* weights, T* lines, Entry entry) {
  for (size_t i = 0; i < rows.count; i++) {
    const auto weight = Line<T>::at(weights, i);
    for (size_t k = rows.starts[i], end = rows.starts[i + 1]; k < end; k++) {
      const size_t j = rows.indices[k];
      Line<T>::at(lines, j).add(entry(k), weight).put(lines, j);
    }
  }
}

void gatherRows(SparseRows<double> rows, const double* lines, double* out) {
  gatherWith(
      rows, lines, out, FLIPPA_PART(k) { return Line<double>::all(rows.values[k]); });
}

void scatterRows(SparseRows<double> rows, const double* weights, double* lines) {
  scatterWith(
      rows, weights, lines, FLIPPA_PART(k) { return Line<double>::all(rows.values[k]); });
}

void gatherSigned(SparseRows<float> rows, const std::uint16_t* signs, const float* lines, float* out) {
  gatherWith(
      rows, lines, out, FLIPPA_PART(k) { return signedLine(rows.values[k], signs[k]); });
}

void scatterSigned(SparseRows<float> rows, const std::uint16_t* signs, const float* weights, float* lines) {
  scatterWith(
      rows, weights, lines, FLIPPA_PART(k) { return signedLine(rows.values[k], signs[k]); });
}

void multiplyPacked(const double* lower, size_t size, const double* vectors, double* images) {
  for (size_t j = 0, at = 0; j < size; j++, at++) {
    const auto own = Line<double>::at(vectors, j);
    Line<double> sums[2] = {};
    const auto addEntry = [&](size_t k, Line<double> & sum) __attribute__((always_inline)) {
      const auto entry = Line<double>::at(lower, at++);
      sum.add(entry, Line<double>::at(vectors, k));
      Line<double>::at(images, k).add(entry, own).put(images, k);
    };
    for (size_t k = 0; k + 1 < j; k += 2) {
      addEntry(k, sums[0]);
      addEntry(k + 1, sums[1]);
    }
    if (j % 2 == 1) addEntry(j - 1, sums[0]);
    sums[0].add(sums[1]).add(Line<double>::at(lower, at), own).put(images, j);
  }
}

}  // namespace
}  // namespace flippa
