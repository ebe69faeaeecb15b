#pragma once

#include "kernels/kernels.hpp"
#include "support/buffer.hpp"

namespace flippa {

// Vectors of one length, each padded with zeros as the kernels need.
template <class T>
class Vectors {
 public:
  Vectors() = default;
  Vectors(size_t count, size_t length)
      : count_(count), length_(length), cells_(Buffer<T>::zeros(count * padded(length))) {}

  // From vectors that lie end to end.
  template <class From>
  static Vectors unpack(const From* packed, size_t count, size_t length) {
    Vectors vectors(count, length);
    for (size_t k = 0; k < count; k++) std::copy_n(packed + k * length, length, vectors[k]);
    return vectors;
  }

  [[nodiscard]] Array<T> pack() const {
    Array<T> packed(count_ * length_);
    for (size_t k = 0; k < count_; k++) std::copy_n((*this)[k], length_, &packed[k * length_]);
    return packed;
  }

  [[nodiscard]] size_t count() const { return count_; }
  [[nodiscard]] size_t length() const { return length_; }
  [[nodiscard]] size_t stride() const { return padded(length_); }
  [[nodiscard]] Rows<T> rows() const { return {cells_.data(), stride(), count_, length_}; }
  // Some entries of each vector.
  [[nodiscard]] Rows<T> entries(size_t first, size_t count) const {
    return {count_ > 0 ? cells_.data() + first : nullptr, stride(), count_, count};
  }
  T* operator[](size_t k) const { return cells_.data() + k * stride(); }
  void clear() const { cells_.clear(); }

 private:
  size_t count_ = 0;
  size_t length_ = 0;
  Buffer<T> cells_;
};

template <class T>
Buffer<T> filledWith(T value, size_t size) {
  auto buffer = Buffer<T>::uninitialized(size);
  std::fill_n(buffer.data(), size, value);
  return buffer;
}

}  // namespace flippa
