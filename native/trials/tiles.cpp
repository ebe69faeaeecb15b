#include "trials/tiles.hpp"

#include <cmath>
#include <numeric>

#include "kernels/dispatch.hpp"

namespace flippa {
namespace {

// No singular value of a null matrix is below its longest line. Terms whose lines are this many times as long are
// rounded by about 1e-7 of that value, which leaves most of the 1e-6 that null values are promised.
constexpr double kMostTermLength = 4;

// The longest line that the terms make along `across`, if they are orthogonal. Rounding errors add up in that way.
double longestLineOf(const Vectors<double>& along, const Vectors<double>& across) {
  Array<double> squares(along.length());
  for (size_t l = 0; l < along.count(); l++) {
    const double length = std::sqrt(std::inner_product(across[l], across[l] + across.length(), across[l], 0.0));
    for (size_t i = 0; i < squares.size(); i++) squares[i] += std::pow(along[l][i] * length, 2);
  }
  return std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0,
                                   [](double most, double next) { return next <= most ? most : next; }));
}

}  // namespace

std::optional<SingleTerms> toSingleTerms(const Viewed& viewed, double factor, double longestLine) {
  if (!std::holds_alternative<Sparse>(viewed.matrix->stored) || viewed.view.isIdentity()) return std::nullopt;
  const auto& [longSide, shortSide] = viewed.view.removed;
  const double most = kMostTermLength * longestLine;
  if (!(longestLineOf(longSide, shortSide) <= most && longestLineOf(shortSide, longSide) <= most)) return std::nullopt;
  SingleTerms terms{{longSide.count(), roundUp(viewed.height(), kSignGroup)}, {longSide.count(), viewed.width()}};
  for (size_t l = 0; l < longSide.count(); l++) {
    // Moved from one side to the other, so that neither leaves single precision's range.
    double size = 0;
    for (size_t j = 0; j < viewed.width(); j++) size = std::max(size, std::abs(shortSide[l][j]));
    if (size == 0) continue;
    for (size_t j = 0; j < viewed.width(); j++) terms.shortSide[l][j] = static_cast<float>(shortSide[l][j] / size);
    for (size_t i = 0; i < viewed.height(); i++)
      terms.longSide[l][i] = static_cast<float>(-longSide[l][i] * size * factor);
  }
  return terms;
}

void TileWriter::writeGroup(size_t first, float* tiles) {
  const size_t count = std::min(kSignGroup, viewed_.height() - first);
  if (terms_ != nullptr) {
    Pool::checkpoint();
    Rows<float> left = terms_->longSide.rows();
    left.data += first;
    const View& view = viewed_.view;
    kernels().tileSparse({std::get<Sparse>(viewed_.matrix->stored).tallRows(first, count), &view.longFactors[first],
                          view.shortFactors.data(), factor_, left, terms_->shortSide.rows()},
                         tiles);
    return;
  }
  // Few enough that they go from the view to the tiles through the cache.
  constexpr size_t kRowsAtOnce = 4;
  const size_t stride = padded(viewed_.width());
  if (count < kSignGroup) std::fill_n(tiles, kSignGroup * stride, 0.0F);
  panels_.forEachIn(first, first + count, kRowsAtOnce, [&](Rows<double> rows, size_t top) {
    kernels().tileRows(rows, factor_, top - first, stride, tiles);
  });
}

}  // namespace flippa
