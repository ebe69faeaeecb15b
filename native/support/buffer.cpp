#include "support/buffer.hpp"

#include <atomic>
#include <cstring>

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
#include <sys/mman.h>
#define FLIPPA_MAP_LARGE_BLOCKS
#endif

namespace flippa {
namespace {

constexpr std::align_val_t kAlignment{64};

#ifdef FLIPPA_MAP_LARGE_BLOCKS
// Mapped blocks go back to the system when freed, whereas malloc would keep them in each thread's arena.
constexpr size_t kLargeBlock = size_t{4} << 20;
#endif

// Smaller blocks are few beside the large ones, and so frequent that threads would queue for the counter.
constexpr size_t kLeastCounted = 4096;

std::atomic<size_t> heldBytes{0};
std::atomic<size_t> peakBytes{0};
std::atomic<size_t> baseBytes{0};

void* reserveBlock(size_t bytes, bool zeroed) {
#ifdef FLIPPA_MAP_LARGE_BLOCKS
  if (bytes >= kLargeBlock) {
    void* mapped = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) throw std::bad_alloc();
    madvise(mapped, bytes, MADV_HUGEPAGE);  // Page faults are most of the cost of copying the input.
    return mapped;
  }
#endif
  void* block = ::operator new(bytes, kAlignment);
  if (zeroed) std::memset(block, 0, bytes);
  return block;
}

}  // namespace

void countAllocated(size_t bytes) {
  if (bytes < kLeastCounted) return;
  const size_t held = heldBytes += bytes;
  for (size_t peak = peakBytes; held > peak && !peakBytes.compare_exchange_weak(peak, held);) {
  }
}

void countReleased(size_t bytes) {
  if (bytes >= kLeastCounted) heldBytes -= bytes;
}

size_t takePeakBytes() {
  const size_t held = heldBytes;
  return peakBytes.exchange(held) - baseBytes.exchange(held);
}

void* allocateBlock(size_t bytes, bool zeroed) {
  void* block = reserveBlock(bytes, zeroed);
  countAllocated(bytes);
  return block;
}

void ReleaseBlock::operator()(void* block) const {
  countReleased(bytes);
#ifdef FLIPPA_MAP_LARGE_BLOCKS
  if (bytes >= kLargeBlock) {
    munmap(block, bytes);
    return;
  }
#endif
  ::operator delete(block, kAlignment);
}

}  // namespace flippa
