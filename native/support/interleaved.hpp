#pragma once

#include "kernels/dispatch.hpp"
#include "support/vectors.hpp"

namespace flippa {

// kInterleaved<T> vectors of one length, laid out so that a cache line has one entry of each. They start as zeros.
template <class T>
class Interleaved {
 public:
  static constexpr size_t kCount = kInterleaved<T>;

  Interleaved() = default;
  explicit Interleaved(size_t length) : length_(length), entries_(Buffer<T>::zeros(length * kCount)) {}

  [[nodiscard]] size_t length() const { return length_; }
  // The line of all vectors' entries at an index, and those after it.
  T* operator[](size_t index) const { return entries_.data() + index * kCount; }
  void clear() const { entries_.clear(); }
  void negate() const {
    for (size_t k = 0; k < entries_.size(); k++) entries_[k] = -entries_[k];
  }

  // Copies plain vectors into the first lanes, and out of them.
  void read(Rows<T> vectors) const {
    for (size_t j = 0; j < length_; j++) {
      for (size_t k = 0; k < vectors.count; k++) (*this)[j][k] = vectors.data[k * vectors.stride + j];
    }
  }
  void write(size_t count, T* out, size_t stride) const {
    for (size_t j = 0; j < length_; j++) {
      for (size_t k = 0; k < count; k++) out[k * stride + j] = (*this)[j][k];
    }
  }

 private:
  size_t length_ = 0;
  Buffer<T> entries_;
};

// Takes orthonormal directions out of interleaved vectors.
template <class T>
void removeAlong(Rows<T> directions, T* lines) {
  if (directions.count == 0) return;
  const Interleaved<T> weights(directions.count);
  kernelsFor<T>().dotAcross(directions, lines, weights[0]);
  weights.negate();
  kernelsFor<T>().addAcross(directions, weights[0], lines);
}

}  // namespace flippa
