#pragma once

#include <array>

#include "kernels/dispatch.hpp"
#include "support/buffer.hpp"

namespace flippa {

// The top bits of the last counter word keep the uses of the generator apart. The rest are the round.
enum StreamUse : uint32_t {
  kSignStream = 0,
  kStartStream = 0x40000000,
  kShuffleStream = 0x80000000,
  kThinningStream = 0xC0000000,
  kThinnedSignStream = 0xE0000000,
};
constexpr uint32_t kMostRounds = 0x20000000;

// The words of counters [0, line, ...], [1, line, ...] and so on, in order.
class WordStream {
 public:
  // `expected` is how many words are likely to be drawn, which only sizes the batches.
  WordStream(PhiloxStream stream, uint32_t line, size_t expected)
      : stream_(stream), line_(line), batch_(std::min(kMaxBatch, padded(expected / 4 + 1))), drawn_(4 * batch_) {}

  uint32_t next() {
    if (drawn_ == 4 * batch_) refill();
    const size_t index = drawn_++;
    return words_[index % 4 * kMaxBatch + index / 4];
  }

  // Uniform on [0, bound), without bias (Lemire, "Fast random integer generation in an interval", 2019).
  uint32_t below(uint32_t bound) {
    for (;;) {
      const uint64_t product = uint64_t{next()} * bound;
      const auto low = static_cast<uint32_t>(product);
      if (low >= bound || low >= (0U - bound) % bound) return static_cast<uint32_t>(product >> 32);
    }
  }

 private:
  static constexpr size_t kMaxBatch = 64;

  void refill() {
    std::array<uint32_t, kMaxBatch> blocks;
    std::array<uint32_t, kMaxBatch> lines;
    for (size_t k = 0; k < batch_; k++) blocks[k] = block_++;
    lines.fill(line_);
    kernels().philox(stream_, blocks.data(), lines.data(), batch_, words_.data(), kMaxBatch);
    drawn_ = 0;
  }

  PhiloxStream stream_;
  uint32_t line_;
  uint32_t block_ = 0;
  size_t batch_;
  size_t drawn_;
  std::array<uint32_t, 4 * kMaxBatch> words_;
};

}  // namespace flippa
