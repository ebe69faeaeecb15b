#include "trials/products.hpp"

#include <array>

#include "kernels/dispatch.hpp"
#include "solvers/lapack.hpp"
#include "trials/coarse_products.hpp"
#include "trials/signed_products.hpp"
#include "trials/streamed_products.hpp"

namespace flippa {
namespace {

// The Gram kernel rounds each product once, where a product with a vector rounds twice, so its sums may be longer.
constexpr size_t kGramPanelRows = 2 * kSummedRows;

template <class T>
class FormedGram final : public Products<T> {
 public:
  FormedGram(const Route& route, const NullSource& source)
      : matrix_(source, route.keeps),
        gram_(matrix_.width),
        singles_(kSingle ? matrix_.width : 0, matrix_.width),
        image_(Buffer<T>::zeros(matrix_.width)) {}

  void draw(size_t /*slot*/, uint32_t trial) override {
    matrix_.draw(trial);
    if constexpr (kSingle) {
      gram_.lower.clear();
      matrix_.forEach(kGramPanelRows,
                      [&](Rows<T> panel, size_t /*first*/) { kernels().addGram(panel, gram_.lower.data()); });
      mirrorLower(gram_.lower.data(), gram_.size, singles_[0]);
    } else {
      formGram(matrix_, gram_, false);
    }
  }

  void multiply(const Array<Product<T>>& products) override {
    Pool::checkpoint();
    const auto& [slot, vector, sum, coarse] = products.front();
    if constexpr (kSingle) {
      kernels().floats.dotRows(singles_.rows(), vector, image_.data());
    } else {
      multiplyGram(gram_, vector, image_.data());
    }
    for (size_t j = 0; j < matrix_.width; j++) sum[j] += image_[j];
  }

 private:
  static constexpr bool kSingle = std::is_same_v<T, float>;

  NullMatrix<T> matrix_;
  Gram gram_;
  Vectors<float> singles_;
  Buffer<T> image_;
};

template <class T>
class FlippedPanels final : public Products<T> {
 public:
  FlippedPanels(const Route& route, const NullSource& source)
      : matrix_(source, route.keeps), scratch_(Buffer<T>::zeros(padded(matrix_.width))) {}

  void draw(size_t /*slot*/, uint32_t trial) override { matrix_.draw(trial); }

  void multiply(const Array<Product<T>>& products) override {
    matrix_.forEach(kSummedRows, [&](Rows<T> panel, size_t /*first*/) {
      std::array<T, kSummedRows> dots;
      kernelsFor<T>().dotRows(panel, products.front().vector, dots.data());
      addWeightedRows(panel, dots.data(), scratch_, products.front().sum);
    });
  }

 private:
  NullMatrix<T> matrix_;
  Buffer<T> scratch_;
};

template <class T>
class SparseProducts final : public Products<T> {
 public:
  SparseProducts(Noise& noise, const NullSource& source)
      : source_(source),
        cells_(*source.cells.asStored<Sparse>()),
        singles_(kSingle ? &noise.sparseSingles() : nullptr),
        signs_(Buffer<SparseSigns<T>>::zeros(cells_.values.size())),
        vectors_(Buffer<T>::zeros(cells_.width() * kLanes)),
        partial_(Buffer<float>::zeros(vectors_.size())),
        sums_(Buffer<double>::zeros(vectors_.size())) {}

  void draw(size_t slot, uint32_t trial) override {
    drawSparseSigns(source_.model, cells_, trial, slot, signs_.data());
  }

  void multiply(const Array<Product<T>>& products) override {
    const size_t height = cells_.height();
    for (size_t j = 0; j < cells_.width(); j++) {
      for (const auto& product : products) vectors_[j * kLanes + product.slot] = product.vector[j];
    }
    sums_.clear();
    partial_.clear();
    const size_t rowsEach = ceilDiv(height, 1 + cells_.values.size() / kCellsPerCheckpoint);
    for (size_t first = 0; first < height; first += rowsEach) {
      Pool::checkpoint();
      const SparseRows<double> rows = cells_.tallRows(first, std::min(rowsEach, height - first));
      if constexpr (kSingle) {
        kernels().sparseNormalSingle({rows.starts, singles_->indices.data(), singles_->values.data(), rows.count},
                                     signs_.data(), vectors_.data(), partial_.data(), sums_.data());
      } else {
        kernels().sparseNormal(rows, signs_.data(), vectors_.data(), sums_.data());
      }
    }
    // The doubles are the stored ones, which lack the factor.
    const double scale = kSingle ? 1 : source_.factor * source_.factor;
    for (size_t j = 0; j < cells_.width(); j++) {
      for (const auto& [slot, vector, sum, coarse] : products)
        sum[j] += scale * (sums_[j * kLanes + slot] + partial_[j * kLanes + slot]);
    }
  }

 private:
  static constexpr bool kSingle = std::is_same_v<T, float>;
  static constexpr size_t kLanes = kInterleaved<T>;

  NullSource source_;
  const Sparse& cells_;
  const SparseSingles* singles_;
  Buffer<SparseSigns<T>> signs_;
  Buffer<T> vectors_;
  Buffer<float> partial_;
  Buffer<double> sums_;
};

}  // namespace

template <class T>
void addWeightedRows(Rows<T> panel, const T* weights, const Buffer<T>& scratch, double* sum) {
  scratch.clear();
  kernelsFor<T>().addRows(panel, weights, scratch.data());
  const T* terms = scratch.data();
  for (size_t j = 0; j < panel.length; j++) sum[j] += terms[j];
}

template <class T>
std::unique_ptr<Products<T>> makeProducts(const Route& route, Noise& noise, const NullSource& source) {
  if (route.kind == RouteKind::Sparse) return std::make_unique<SparseProducts<T>>(noise, source);
  if (route.kind == RouteKind::FormedGram) return std::make_unique<FormedGram<T>>(route, source);
  if (route.kind == RouteKind::FlippedPanels) return std::make_unique<FlippedPanels<T>>(route, source);
  if constexpr (std::is_same_v<T, double>) {
    return makeStreamedDoubles(source);
  } else {
    if (route.kind == RouteKind::Signed) return std::make_unique<SignedProducts>(route, noise, source);
    return route.traits().streams ? makeStreamedSingles(route, noise, source)
                                  : makeCoarseProducts(route, noise, source);
  }
}

template void addWeightedRows(Rows<float>, const float*, const Buffer<float>&, double*);
template void addWeightedRows(Rows<double>, const double*, const Buffer<double>&, double*);
template std::unique_ptr<Products<float>> makeProducts(const Route&, Noise&, const NullSource&);
template std::unique_ptr<Products<double>> makeProducts(const Route&, Noise&, const NullSource&);

}  // namespace flippa
