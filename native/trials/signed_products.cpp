#include "trials/signed_products.hpp"

#include <array>

#include "kernels/dispatch.hpp"

namespace flippa {

SignedProducts::SignedProducts(const Route& route, Noise& noise, const NullSource& source)
    : source_(source), stride_(padded(source.cells.width())), tiles_(noise.tiles().data()), signs_(route.slots) {}

void SignedProducts::draw(size_t slot, uint32_t trial) {
  if (!signs_[slot]) signs_[slot].emplace(*source_.signs, true);
  signs_[slot]->select(trial);
}

void SignedProducts::multiply(const Array<Product<float>>& products) {
  std::array<SignedProduct, kSignedProducts> batch{};
  forEachStretch([&](size_t first, size_t count) {
    for (size_t k = 0; k < products.size(); k++)
      batch[k] = {signsFrom(products[k].slot, first), products[k].vector, products[k].sum};
    kernels().signedNormal({tiles_ + first * stride_, stride_, count, source_.cells.width()}, batch.data(),
                           products.size(), Fetch::NextGroup);
  });
}

}  // namespace flippa
