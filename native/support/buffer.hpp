#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <vector>

namespace flippa {

using std::int16_t;
using std::size_t;
using std::uint32_t;
using std::uint64_t;
using std::uint8_t;

constexpr size_t ceilDiv(size_t value, size_t unit) { return (value + unit - 1) / unit; }
constexpr size_t roundUp(size_t value, size_t unit) { return ceilDiv(value, unit) * unit; }

// The floats in the widest vector. Kernels run over lengths rounded up to this, and so have no tail loops.
constexpr size_t kPadding = 16;
constexpr size_t padded(size_t length) { return roundUp(length, kPadding); }

// Every array that grows with the data is a Buffer or an Array, which count their bytes, so that tests can hold the
// memory plan against them.
void countAllocated(size_t bytes);
void countReleased(size_t bytes);
// The most that was held since the last call, beyond what was held then.
size_t takePeakBytes();

template <class T>
struct CountingAllocator {
  using value_type = T;  // NOLINT(readability-identifier-naming): the standard's name.

  CountingAllocator() = default;
  template <class Other>
  CountingAllocator(const CountingAllocator<Other>& /*other*/) {}  // NOLINT: containers convert it implicitly.

  T* allocate(size_t count) {
    T* items = std::allocator<T>().allocate(count);
    countAllocated(count * sizeof(T));
    return items;
  }
  void deallocate(T* items, size_t count) {
    countReleased(count * sizeof(T));
    std::allocator<T>().deallocate(items, count);
  }
  bool operator==(CountingAllocator /*other*/) const { return true; }
  bool operator!=(CountingAllocator /*other*/) const { return false; }
};

template <class T>
using Array = std::vector<T, CountingAllocator<T>>;

struct ReleaseBlock {
  size_t bytes = 0;
  void operator()(void* block) const;
};

// Aligned to a cache line. Throws std::bad_alloc.
void* allocateBlock(size_t bytes, bool zeroed);

// An array of numbers with zeros after its end, which kernels may read.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  static Buffer zeros(size_t size) { return Buffer(size, true); }
  static Buffer uninitialized(size_t size) { return Buffer(size, false); }

  [[nodiscard]] T* data() const { return static_cast<T*>(block_.get()); }
  [[nodiscard]] size_t size() const { return size_; }
  T& operator[](size_t index) const { return data()[index]; }
  void clear() const { std::fill_n(data(), size_, T{}); }

 private:
  Buffer(size_t size, bool zeroed) : size_(size) {
    if (size > SIZE_MAX / (2 * sizeof(T))) throw std::bad_alloc();
    const size_t bytes = (size + kPadding) * sizeof(T);
    block_ = {allocateBlock(bytes, zeroed), ReleaseBlock{bytes}};
    std::fill_n(data() + size, kPadding, T{});
  }

  std::unique_ptr<void, ReleaseBlock> block_;
  size_t size_ = 0;
};

}  // namespace flippa
