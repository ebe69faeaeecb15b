#include "trials/streamed_products.hpp"

#include <array>

#include "cells/bands.hpp"
#include "kernels/dispatch.hpp"

namespace flippa {
namespace {

// Makes the tiles of one sign group at a time, for all slots. Coarse products round them, unless a large cell would
// leave the others too few bits.
class StreamedSingles final : public Products<float> {
 public:
  StreamedSingles(const Route& route, Noise& noise, const NullSource& source)
      : source_(source),
        width_(source.cells.width()),
        writer_(source.cells, source.factor, noise.singleTerms()),
        scales_(route.traits().coarse ? &noise.groupScales().scales : nullptr),
        tiles_(kSignGroup, width_),
        roundedTiles_(route.traits().coarse ? kSignGroup : 0, width_),
        roundedVectors_(route.traits().coarse ? route.slots : 0, width_),
        coarseSums_(roundedVectors_.count(), width_),
        vectorScales_(route.slots),
        signs_(route.slots) {}

  void draw(size_t slot, uint32_t trial) override {
    if (!signs_[slot]) signs_[slot].emplace(*source_.signs, false);
    signs_[slot]->select(trial);
  }

  void multiply(const Array<Product<float>>& products) override {
    for (const auto& [slot, vector, sum, coarse] : products) {
      if (coarse) vectorScales_[slot] = kernels().coarse.roundVector(vector, width_, roundedVectors_[slot]);
    }
    coarseSums_.clear();
    for (size_t first = 0; first < source_.cells.height(); first += kSignGroup) addGroup(first, products);
    for (const auto& [slot, vector, sum, coarse] : products) {
      if (!coarse || vectorScales_[slot] == 0) continue;
      for (size_t j = 0; j < width_; j++) sum[j] += coarseSums_[slot][j] / vectorScales_[slot];
    }
  }

 private:
  void addGroup(size_t first, const Array<Product<float>>& products) {
    writer_.writeGroup(first, tiles_[0]);
    const float scale = scales_ != nullptr ? (*scales_)[first / kSignGroup] : 0;
    exact_.clear();
    coarse_.clear();
    for (const auto& [slot, vector, sum, coarse] : products) {
      const uint32_t* signs = signs_[slot]->from(first);
      if (coarse && scale > 0) {
        coarse_.push_back({signs, roundedVectors_[slot], coarseSums_[slot], 1 / (scale * scale)});
      } else {
        exact_.push_back({signs, vector, sum});
      }
    }
    if (!coarse_.empty()) kernels().coarse.roundTiles(tiles_.rows(), scale, roundedTiles_[0]);
    runBatches(kernels().coarse.signedNormal, roundedTiles_.rows(), coarse_);
    runBatches(kernels().signedNormal, tiles_.rows(), exact_);
  }

  template <class Kernel, class Cell, class Part>
  static void runBatches(Kernel kernel, Rows<Cell> rows, const Array<Part>& parts) {
    for (size_t done = 0; done < parts.size(); done += kSignedProducts)
      kernel(rows, &parts[done], std::min(kSignedProducts, parts.size() - done), Fetch::Nothing);
  }

  NullSource source_;
  size_t width_;
  TileWriter writer_;
  const Array<float>* scales_;
  Vectors<float> tiles_;
  Vectors<int16_t> roundedTiles_;
  Vectors<int16_t> roundedVectors_;
  Vectors<float> coarseSums_;
  Array<double> vectorScales_;
  Array<std::optional<TrialSigns>> signs_;
  Array<SignedProduct> exact_;
  Array<CoarseProduct> coarse_;
};

// One trial in double precision. Such trials are few, often one, so the call's idle threads share each pass.
class StreamedDoubles final : public Products<double> {
 public:
  explicit StreamedDoubles(const NullSource& source) : source_(source) {}

  void draw(size_t /*slot*/, uint32_t trial) override { trial_ = trial; }

  void multiply(const Array<Product<double>>& products) override {
    const Product<double>& product = products.front();
    const size_t width = source_.cells.width();
    const auto sums = Bands(source_.cells).sum(1, width, [&](Vectors<double>& own, size_t begin, size_t end) {
      addBand(begin, end, product.vector, own[0]);
    });
    for (size_t j = 0; j < width; j++) product.sum[j] += sums[0][j];
  }

 private:
  // Few enough to stay in cache from the view to the sums.
  static constexpr size_t kRowsAtOnce = 4;
  static_assert(kSignGroup % kRowsAtOnce == 0);

  void addBand(size_t begin, size_t end, const double* vector, double* sum) const {
    TrialSigns signs(*source_.signs, false);
    signs.select(trial_);
    const Vectors<double> cells(kRowsAtOnce, source_.cells.width());
    std::array<double, kRowsAtOnce> dots;
    for (size_t first = begin; first < end; first += kRowsAtOnce) {
      Pool::checkpoint();
      Rows<double> rows = cells.rows();
      rows.count = std::min(kRowsAtOnce, end - first);
      source_.cells.write(first, rows.count, cells[0], rows.stride);
      kernels().doubles.flipRows(rows, source_.factor, signs.from(first), first % kSignGroup, rows.stride, cells[0]);
      kernels().doubles.dotRows(rows, vector, dots.data());
      kernels().doubles.addRows(rows, dots.data(), sum);
    }
  }

  NullSource source_;
  uint32_t trial_ = 0;
};

}  // namespace

std::unique_ptr<Products<float>> makeStreamedSingles(const Route& route, Noise& noise, const NullSource& source) {
  return std::make_unique<StreamedSingles>(route, noise, source);
}

std::unique_ptr<Products<double>> makeStreamedDoubles(const NullSource& source) {
  return std::make_unique<StreamedDoubles>(source);
}

}  // namespace flippa
