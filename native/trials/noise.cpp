#include "trials/noise.hpp"

#include <cmath>
#include <numeric>

#include "cells/bands.hpp"
#include "cells/passes.hpp"
#include "kernels/dispatch.hpp"
#include "support/error.hpp"
#include "support/floating_point.hpp"

namespace flippa {
namespace {

// The residual rule needs the largest values to repel each other, as they do at the edge of a bulk of well-mixed noise.
// Two equal outliers, or two equal heavy rows, would each carry a value of their own, and those two nearly tie.
// `npm run accuracy` checks these limits.
constexpr size_t kLeastMixedWidth = 64;
constexpr double kSmallCell = 0.05;
constexpr double kLeastFilledShare = 0.75;
// With r and c the mean sums of squares of a row and a column, a row beyond r + sqrt(rc) detaches an eigenvalue from
// the bulk (Baik, Ben Arous and Peche, Ann. Probab. 33, 2005). This much further, it is still within 5% of the edge.
constexpr double kMostLineExcess = 1.5;
// Times the edge of even noise, (sqrt(r) + sqrt(c))^2. The paper's most uneven profile reaches about 1.2.
constexpr double kMostOverEdge = 1.35;

// Rounding to integers of this root mean square moves an eigenvalue by less than Lanczos's kCoarseError.
constexpr double kLeastCoarseCell = 1500;
// The largest of 32 rows of scaled counts is often 50 to 100 times their root mean square, which leaves that only 330.
// Lanczos asks for a wider gap between the top two values in proportion.
constexpr double kMostCoarseness = 6;

}  // namespace

const Noise::Squares& Noise::squares() {
  return squares_.get([this] {
    Measures lines = measure(cells, {});
    const double total = std::accumulate(lines.rowSquares.begin(), lines.rowSquares.end(), 0.0);
    require(std::isfinite(total), "the view is out of scale");
    const double excess = kMostLineExcess * total / std::sqrt(static_cast<double>(cells.cells()));
    Squares found{{}, total, true, 0};
    for (const auto* sums : {&lines.rowSquares, &lines.columnSquares}) {
      const double most = *std::max_element(sums->begin(), sums->end());
      found.even &= most <= total / static_cast<double>(sums->size()) + excess;
      found.most = std::max(found.most, most);
    }
    found.lines = std::move(lines);
    return found;
  });
}

double Noise::factor() { return std::ldexp(1.0, -exponentOf(std::sqrt(squares().total))); }

double Noise::typicalTile() { return factor() * std::sqrt(squares().total / static_cast<double>(cells.cells())); }

bool Noise::isFilled() {
  return filled_.get([this] {
    const auto count = static_cast<double>(cells.cells());
    const double small = kSmallCell * std::sqrt(squares().total / count);
    const auto filled = sumOverPanels(cells, 1, [small](Vectors<double>& own, Rows<double> panel, size_t /*first*/) {
      own[0][0] += static_cast<double>(kernels().countAbove(panel, small));
    });
    return filled[0][0] >= kLeastFilledShare * count;
  });
}

double Noise::trustedLevel(bool fewDigits) {
  if (cells.width() < kLeastMixedWidth || !squares().even) return 0;
  // Parts that are not coupled can have values that nearly tie, but too seldom to matter to 99 trials in 100.
  if (!fewDigits && (cells.asStored<Sparse>() != nullptr || !isFilled())) return 0;
  const double edge = std::sqrt(static_cast<double>(cells.rows)) + std::sqrt(static_cast<double>(cells.columns));
  return kMostOverEdge * squares().total / static_cast<double>(cells.cells()) * edge * edge;
}

const Viewed& Noise::held() {
  return held_.get([this] { return cells.held(); });
}

const Buffer<float>& Noise::tiles() {
  return tiles_.get([this, scale = factor()] {
    const size_t stride = padded(cells.width());
    auto tiles = Buffer<float>::uninitialized(roundUp(cells.height(), kSignGroup) * stride);
    Bands(cells).forEach([&](size_t /*band*/, size_t begin, size_t end) {
      TileWriter writer(cells, scale, nullptr);
      for (size_t first = begin; first < end; first += kSignGroup) writer.writeGroup(first, &tiles[first * stride]);
    });
    return tiles;
  });
}

const CoarseTiles& Noise::coarseTiles() {
  return coarseTiles_.get([this] {
    if (!isFilled()) return CoarseTiles{};
    const Rows<float> rows{tiles().data(), padded(cells.width()), roundUp(cells.height(), kSignGroup), cells.width()};
    const float scale = kernels().coarse.scaleOfTiles(rows);
    if (scale * typicalTile() < kLeastCoarseCell) return CoarseTiles{};
    CoarseTiles rounded{Buffer<int16_t>::uninitialized(rows.count * rows.stride), scale};
    kernels().coarse.roundTiles(rows, scale, rounded.cells.data());
    return rounded;
  });
}

const GroupScales& Noise::groupScales() {
  return groupScales_.get([this] {
    if (!isFilled()) return GroupScales{};
    GroupScales found{Array<float>(ceilDiv(cells.height(), kSignGroup))};
    Bands(cells).forEach([&](size_t /*band*/, size_t begin, size_t end) {
      TileWriter writer(cells, factor(), singleTerms());
      const Vectors<float> tiles(kSignGroup, cells.width());
      for (size_t first = begin; first < end; first += kSignGroup) {
        writer.writeGroup(first, tiles[0]);
        found.scales[first / kSignGroup] = kernels().coarse.scaleOfTiles(tiles.rows());
      }
    });
    size_t rounded = 0;
    for (float& scale : found.scales) {
      // Finer steps than a typical cell could use would only risk the range of floats.
      scale = std::min(scale, static_cast<float>(INT16_MAX / typicalTile()));
      const double coarseness = kLeastCoarseCell / (scale * typicalTile());
      if (coarseness <= kMostCoarseness) {
        found.coarseness = std::max({found.coarseness, coarseness, 1.0});
        rounded++;
      } else {
        scale = 0;
      }
    }
    return 2 * rounded >= found.scales.size() ? found : GroupScales{};
  });
}

const SingleTerms* Noise::singleTerms() {
  const auto& terms = singleTerms_.get([this] { return toSingleTerms(cells, factor(), std::sqrt(squares().most)); });
  return terms ? &*terms : nullptr;
}

const SparseSingles& Noise::sparseSingles() {
  return sparseSingles_.get([this, scale = factor()] {
    const Sparse& sparse = *cells.asStored<Sparse>();
    const size_t count = sparse.values.size();
    SparseSingles singles{Buffer<uint32_t>::uninitialized(count), Buffer<float>::uninitialized(count)};
    Array<uint32_t> terms(sparse.width());
    for (size_t k = 0; k < count; k++) {
      if (k % (size_t{1} << 20) == 0) Pool::checkpoint();
      singles.indices[k] = sparse.indices[k] | (++terms[sparse.indices[k]] % kTermsPerSum == 0 ? kEndsSum : 0);
      singles.values[k] = static_cast<float>(sparse.values[k] * scale);
    }
    return singles;
  });
}

const Thinned& Noise::thinned(const NullModel& model, size_t target) {
  return thinned_.get([&, scale = factor()] { return thin(cells, squares().lines, scale, model, target); });
}

}  // namespace flippa
