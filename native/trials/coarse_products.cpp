#include "trials/coarse_products.hpp"

#include <array>

#include "kernels/dispatch.hpp"
#include "trials/signed_products.hpp"

namespace flippa {
namespace {

using Pass = Array<Product<float>>;

class Coarse : public Products<float> {
 public:
  Coarse(const Route& route, Noise& noise, const NullSource& source)
      : exact(route, noise, source),
        width(source.cells.width()),
        stride(padded(width)),
        sums(route.slots, width),
        tiles_(noise.coarseTiles()),
        rounded_(route.slots, width) {}

  void draw(size_t slot, uint32_t trial) override { exact.draw(slot, trial); }

  void multiply(const Pass& products) final {
    for (const bool coarse : {true, false}) {
      chosen_.clear();
      std::copy_if(products.begin(), products.end(), std::back_inserter(chosen_),
                   [coarse](const Product<float>& product) { return product.coarse == coarse; });
      if (!chosen_.empty()) coarse ? multiplyCoarsely(chosen_) : exact.multiply(chosen_);
    }
  }

 protected:
  virtual void multiplyCoarsely(const Pass& products) = 0;

  [[nodiscard]] Rows<int16_t> cellsFrom(size_t first, size_t count) const {
    return {&tiles_.cells[first * stride], stride, count, width};
  }

  // Calls fill(rounded vectors) to fill `sums`, and adds those to the products' own.
  template <class Fill>
  void withRounded(const Pass& products, Fill fill) {
    std::array<double, kSignedProducts> scales{};
    for (size_t k = 0; k < products.size(); k++)
      scales[k] = kernels().coarse.roundVector(products[k].vector, width, rounded_[k]);
    sums.clear();
    fill(rounded_);
    for (size_t k = 0; k < products.size(); k++) {
      if (scales[k] > 0) addSum(k, scales[k], products[k].sum);
    }
  }

  void addSum(size_t k, double vectorScale, double* target) const {
    const double unit = 1 / (vectorScale * tiles_.scale * tiles_.scale);
    const float* terms = sums[k];
    for (size_t j = 0; j < width; j++) target[j] += unit * terms[j];
  }

  SignedProducts exact;
  const size_t width;
  const size_t stride;
  Vectors<float> sums;

 private:
  const CoarseTiles& tiles_;
  Vectors<int16_t> rounded_;
  Pass chosen_;
};

class CoarseSigned final : public Coarse {
 public:
  using Coarse::Coarse;

 private:
  void multiplyCoarsely(const Pass& products) override {
    withRounded(products, [&](const Vectors<int16_t>& vectors) {
      std::array<CoarseProduct, kSignedProducts> batch{};
      exact.forEachStretch([&](size_t first, size_t count) {
        for (size_t k = 0; k < products.size(); k++)
          batch[k] = {exact.signsFrom(products[k].slot, first), vectors[k], sums[k], 1};
        kernels().coarse.signedNormal(cellsFrom(first, count), batch.data(), products.size(), Fetch::NextGroup);
      });
    });
  }
};

class CoarseFlipped final : public Coarse {
 public:
  CoarseFlipped(const Route& route, Noise& noise, const NullSource& source)
      : Coarse(route, noise, source), flipped_(roundUp(source.cells.height(), kSignGroup), width) {}

  void draw(size_t slot, uint32_t trial) override {
    Coarse::draw(slot, trial);
    kernels().coarse.flip(cellsFrom(0, flipped_.count()), exact.signsFrom(slot, 0), flipped_[0]);
  }

 private:
  void multiplyCoarsely(const Pass& products) override {
    Pool::checkpoint();
    withRounded(products, [&](const Vectors<int16_t>& vectors) {
      kernels().coarse.normal(flipped_.rows(), vectors[0], sums[0]);
    });
  }

  Vectors<int16_t> flipped_;
};

class CoarseGram final : public Coarse {
 public:
  CoarseGram(const Route& route, Noise& noise, const NullSource& source)
      : Coarse(route, noise, source),
        gram_(stride, width),
        scratch_(Buffer<std::int32_t>::uninitialized(kSignGroup / 2 * stride)) {}

  void draw(size_t slot, uint32_t trial) override {
    Coarse::draw(slot, trial);
    gram_.clear();
    exact.forEachStretch([&](size_t first, size_t count) {
      kernels().coarse.addGram(cellsFrom(first, count), exact.signsFrom(slot, first), scratch_.data(), gram_[0]);
    });
    mirrorLower(gram_[0], width, gram_[0]);
  }

 private:
  void multiplyCoarsely(const Pass& products) override {
    Pool::checkpoint();
    kernels().floats.dotRows({gram_[0], stride, width, width}, products.front().vector, sums[0]);
    addSum(0, 1, products.front().sum);
  }

  Vectors<float> gram_;
  Buffer<std::int32_t> scratch_;
};

}  // namespace

std::unique_ptr<Products<float>> makeCoarseProducts(const Route& route, Noise& noise, const NullSource& source) {
  if (route.kind == RouteKind::CoarseGram) return std::make_unique<CoarseGram>(route, noise, source);
  if (route.kind == RouteKind::CoarseFlipped) return std::make_unique<CoarseFlipped>(route, noise, source);
  return std::make_unique<CoarseSigned>(route, noise, source);
}

}  // namespace flippa
