#include "cells/products.hpp"

#include <array>

#include "cells/bands.hpp"
#include "kernels/dispatch.hpp"

namespace flippa {
namespace {

constexpr size_t kRowsPerCheckpoint = 256;

// A view of sparse cells times one vector, row by row.
class SparseProduct {
 public:
  SparseProduct(const Sparse& cells, const View& view, const double* vector)
      : cells_(cells), view_(view), scaled_(vector, vector + cells.width()), weights_(view.removed.terms()) {
    if (view.isIdentity()) return;
    kernels().doubles.dotRows(view.removed.shortSide.rows(), vector, weights_.data());
    for (size_t j = 0; j < scaled_.size(); j++) scaled_[j] *= view.shortFactors[j];
  }

  [[nodiscard]] double rowFactor(size_t row) const { return view_.isIdentity() ? 1 : view_.longFactors[row]; }

  [[nodiscard]] double at(size_t row) const {
    if (row % kRowsPerCheckpoint == 0) Pool::checkpoint();
    // Four sums, so that each addition need not wait for the last.
    std::array<double, 4> sums{};
    const size_t end = cells_.starts[row + 1];
    size_t k = cells_.starts[row];
    for (; k + sums.size() <= end; k += sums.size()) {
      for (size_t part = 0; part < sums.size(); part++)
        sums[part] += cells_.values[k + part] * scaled_[cells_.indices[k + part]];
    }
    for (; k < end; k++) sums[0] += cells_.values[k] * scaled_[cells_.indices[k]];
    double dot = rowFactor(row) * (sums[0] + sums[1] + sums[2] + sums[3]);
    for (size_t l = 0; l < weights_.size(); l++) dot -= weights_[l] * view_.removed.longSide[l][row];
    return dot;
  }

 private:
  const Sparse& cells_;
  const View& view_;
  Array<double> scaled_;
  Array<double> weights_;
};

Bands bandsOf(const Sparse& cells) { return {cells.height(), cells.values.size()}; }

void multiplySparseNormal(const Sparse& cells, const View& view, const double* vector, double* out) {
  const size_t width = cells.width();
  const size_t terms = view.removed.terms();
  const SparseProduct product(cells, view, vector);
  // After the stored cells' part come the weights of the low-rank terms.
  const auto sums = bandsOf(cells).sum(1, width + terms, [&](Vectors<double>& own, size_t begin, size_t end) {
    double* sum = own[0];
    for (size_t i = begin; i < end; i++) {
      const double dot = product.at(i);
      const double weight = dot * product.rowFactor(i);
      for (size_t k = cells.starts[i], last = cells.starts[i + 1]; k < last; k++)
        sum[cells.indices[k]] += weight * cells.values[k];
      for (size_t l = 0; l < terms; l++) sum[width + l] -= dot * view.removed.longSide[l][i];
    }
  });
  for (size_t j = 0; j < width; j++) out[j] = sums[0][j] * (view.isIdentity() ? 1 : view.shortFactors[j]);
  kernels().doubles.addRows(view.removed.shortSide.rows(), sums[0] + width, out);
}

}  // namespace

void multiplyNormal(const Viewed& viewed, const double* vector, double* out) {
  if (const auto* sparse = std::get_if<Sparse>(&viewed.matrix->stored))
    return multiplySparseNormal(*sparse, viewed.view, vector, out);
  const auto sums = sumOverPanels(viewed, 1, [&](Vectors<double>& own, Rows<double> panel, size_t /*first*/) {
    std::array<double, kMaxPanelRows> dots;
    kernels().doubles.dotRows(panel, vector, dots.data());
    kernels().doubles.addRows(panel, dots.data(), own[0]);
  });
  std::copy_n(sums[0], viewed.width(), out);
}

Dense<double> multiplyEach(const Viewed& viewed, const Vectors<double>& vectors) {
  const size_t count = vectors.count();
  Dense<double> images({viewed.height(), count});
  if (const auto* sparse = std::get_if<Sparse>(&viewed.matrix->stored)) {
    for (size_t k = 0; k < count; k++) {
      const SparseProduct product(*sparse, viewed.view, vectors[k]);
      bandsOf(*sparse).forEach([&](size_t /*band*/, size_t begin, size_t end) {
        for (size_t i = begin; i < end; i++) images.values[i * count + k] = product.at(i);
      });
    }
    return images;
  }
  sumOverPanels(viewed, 0, [&](Vectors<double>& /*sums*/, Rows<double> panel, size_t first) {
    std::array<double, kMaxPanelRows> dots;
    for (size_t k = 0; k < count; k++) {
      kernels().doubles.dotRows(panel, vectors[k], dots.data());
      for (size_t i = 0; i < panel.count; i++) images.values[(first + i) * count + k] = dots[i];
    }
  });
  return images;
}

}  // namespace flippa
