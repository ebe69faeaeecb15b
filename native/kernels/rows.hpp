#pragma once

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace flippa {
namespace {

template <class T, size_t Count>
FLIPPA_INLINE void dotTile(const T* rows, size_t stride, size_t length, const T* vector, T* out) {
  constexpr size_t kRun = kTermsPerSum * kLanes<T>;
  constexpr size_t kTogether = least(Count, kLanes<T>);
  double totals[Count] = {};
  for (size_t start = 0; start < length; start += kRun) {
    Vector<T> sums[Count] = {};
    for (size_t j = start, end = least(length, start + kRun); j < end; j += kLanes<T>) {
      const Vector<T> x = load(vector + j);
      FLIPPA_UNROLL
      for (size_t r = 0; r < Count; r++) sums[r] += load(rows + r * stride + j) * x;
    }
    FLIPPA_UNROLL
    for (size_t r = 0; r < Count; r += kTogether) {
      const Vector<T> each = sumEach<T, kTogether>(sums + r);
      FLIPPA_UNROLL
      for (size_t k = 0; k < kTogether; k++) totals[r + k] += each[k];
    }
  }
  FLIPPA_UNROLL
  for (size_t r = 0; r < Count; r++) out[r] = static_cast<T>(totals[r]);
}

template <class T, size_t Tile = 8>
void dotRows(Rows<T> rows, const T* vector, T* out) {
  for (; rows.count >= Tile; rows.count -= Tile, rows.data += Tile * rows.stride, out += Tile) {
    dotTile<T, Tile>(rows.data, rows.stride, rows.length, vector, out);
  }
  if constexpr (Tile > 1) {
    if (rows.count > 0) dotRows<T, Tile / 2>(rows, vector, out);
  }
}

template <class T, size_t Tile = 8>
void addRows(Rows<T> rows, const T* weights, T* out) {
  for (; rows.count >= Tile; rows.count -= Tile, rows.data += Tile * rows.stride, weights += Tile) {
    T own[Tile];
    FLIPPA_UNROLL
    for (size_t r = 0; r < Tile; r++) own[r] = weights[r];
    for (size_t j = 0; j < rows.length; j += kLanes<T>) {
      Vector<T> sum = load(out + j);
      FLIPPA_UNROLL
      for (size_t r = 0; r < Tile; r++) sum += own[r] * load(rows.data + r * rows.stride + j);
      store(out + j, sum);
    }
  }
  if constexpr (Tile > 1) {
    if (rows.count > 0) addRows<T, Tile / 2>(rows, weights, out);
  }
}

template <class T>
void flipRows(Rows<double> rows, double factor, const uint32_t* signs, size_t first, size_t stride, T* out) {
  for (size_t i = 0; i < rows.count; i++) {
    const double* row = rows.data + i * rows.stride;
    const uint32_t* words = signs != nullptr ? signs + (first + i) / kSignGroup * stride : nullptr;
    const uint32_t toTop = 31 - (first + i) % kSignGroup;
    for (size_t j = 0; j < rows.length; j += kLanes<T>) {
      if constexpr (sizeof(T) == sizeof(float)) {
        const Floats values = loadNarrowed(row + j) * static_cast<float>(factor);
        store(out + i * stride + j, words != nullptr ? flip(values, load(words + j) << toTop) : values);
      } else {
        Longs negate{};
        if (words != nullptr)
          negate = __builtin_convertvector((load<uint32_t, kLanes<T>>(words + j) << toTop) >> 31, Longs);
        store(out + i * stride + j, Longs(load(row + j) * factor) ^ (negate << 63));
      }
    }
  }
}

}  // namespace
}  // namespace flippa
