#pragma once

#include <optional>

#include "trials/products.hpp"

namespace flippa {

// Applies signs in registers, to the tiles that the threads share. It has no more slots than the kernel.
class SignedProducts final : public Products<float> {
 public:
  SignedProducts(const Route& route, Noise& noise, const NullSource& source);

  void draw(size_t slot, uint32_t trial) override;
  void multiply(const Array<Product<float>>& products) override;

  // The slot's sign words, from the group of row `first`.
  const uint32_t* signsFrom(size_t slot, size_t first) { return signs_[slot]->from(first); }

  // Calls visit(first row, rows up to a whole sign group) for each stretch of rows between checkpoints.
  template <class Visit>
  void forEachStretch(Visit visit) {
    const size_t rowsEach = roundUp(ceilDiv(kCellsPerCheckpoint, stride_), kSignGroup);
    const size_t height = source_.cells.height();
    for (size_t first = 0; first < height; first += rowsEach) {
      Pool::checkpoint();
      visit(first, roundUp(std::min(rowsEach, height - first), kSignGroup));
    }
  }

 private:
  NullSource source_;
  size_t stride_;
  const float* tiles_;
  Array<std::optional<TrialSigns>> signs_;
};

}  // namespace flippa
