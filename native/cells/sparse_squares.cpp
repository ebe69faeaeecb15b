#include "cells/sparse_squares.hpp"

#include <array>
#include <cmath>

#include "cells/products.hpp"
#include "kernels/dispatch.hpp"
#include "support/transpose.hpp"

namespace flippa {
namespace {

// A sum this far below that of its terms' squares has lost four digits, which leaves enough even in floats.
constexpr double kMostCancellation = 1e4;

// form[l][m] += the sum over i of weights[i] * terms[l][i] * terms[m][i], for m <= l, and up to kMaxPanelRows entries.
void addToForm(Rows<double> terms, const double* weights, double* form, size_t stride) {
  std::array<double, kMaxPanelRows> weighted{};
  Array<double> dots(terms.count);
  for (size_t l = 0; l < terms.count; l++) {
    for (size_t i = 0; i < terms.length; i++) weighted[i] = weights[i] * terms.data[l * terms.stride + i];
    kernels().doubles.dotRows({terms.data, terms.stride, l + 1, terms.length}, weighted.data(), dots.data());
    // Each product off the diagonal stands for two.
    for (size_t m = 0; m <= l; m++) form[l * stride + m] += m < l ? 2 * dots[m] : dots[m];
  }
}

// out[i] += the form's value at the terms' i-th entries.
void addFormValues(Rows<double> terms, const double* form, size_t stride, double* out) {
  std::array<double, kMaxPanelRows> combined;
  for (size_t l = 0; l < terms.count; l++) {
    std::fill_n(combined.data(), padded(terms.length), 0.0);
    kernels().doubles.addRows({terms.data, terms.stride, l + 1, terms.length}, form + l * stride, combined.data());
    for (size_t i = 0; i < terms.length; i++) out[i] += combined[i] * terms.data[l * terms.stride + i];
  }
}

bool keepsDigitsAlong(const Vectors<double>& along, const Vectors<double>& across, const Array<double>& sums) {
  Array<double> apart(sums.size());
  for (size_t l = 0; l < along.count(); l++) {
    double squares = 0;
    kernels().doubles.dotRows({across[l], 0, 1, across.length()}, across[l], &squares);
    for (size_t i = 0; i < apart.size(); i++) apart[i] += along[l][i] * along[l][i] * squares;
  }
  return std::equal(apart.begin(), apart.end(), sums.begin(),
                    [](double terms, double sum) { return terms <= kMostCancellation * sum; });
}

}  // namespace

SparseSquares::SparseSquares(const Viewed& viewed, Keeps keeps)
    : viewed_(viewed),
      cells_(std::get<Sparse>(viewed.matrix->stored)),
      keeps_(keeps),
      stride_(roundUp(viewed.view.removed.terms(), kInterleaved<double>)),
      shortEntries_(Buffer<double>::zeros(viewed.width() * stride_)),
      floats_(Buffer<float>::uninitialized(keeps == Keeps::Floats ? cells_.values.size() : 0)),
      doubles_(Buffer<double>::uninitialized(keeps == Keeps::Doubles ? cells_.values.size() : 0)) {
  copyTransposed(viewed.view.removed.shortSide.rows(), shortEntries_.data(), stride_);
}

size_t SparseSquares::bytes(Shape shape, size_t values, size_t terms, Keeps keeps) {
  const size_t each = keeps == Keeps::Nothing ? 0 : (keeps == Keeps::Floats ? sizeof(float) : sizeof(double));
  return each * values + sizeof(double) * shape.width() * roundUp(terms, kInterleaved<double>);
}

void SparseSquares::writeExcess(size_t first, size_t count, double* out) const {
  const View& view = viewed_.view;
  const SparseRows<double> rows = cells_.tallRows(first, count);
  if (view.isIdentity()) {
    std::transform(rows.values + rows.starts[0], rows.values + rows.starts[count], out, [](double x) { return x * x; });
    return;
  }
  Array<double> longEntries(count * stride_);
  copyTransposed(view.removed.longSide.entries(first, count), longEntries.data(), stride_);
  kernels().lowRankAtCells(rows, longEntries.data(), shortEntries_.data(), stride_, out);
  const double* columnFactors = view.shortFactors.data();
  for (size_t i = 0; i < count; i++) {
    const double rowFactor = view.longFactors[first + i];
    for (size_t k = rows.starts[i], end = rows.starts[i + 1]; k < end; k++, out++) {
      const double scaled = rowFactor * rows.values[k] * columnFactors[rows.indices[k]];
      *out = scaled * (scaled - 2 * *out);
    }
  }
}

// `excess` starts at the first row's values. The sums are the columns', and then the rows' form.
template <class T>
void SparseSquares::sweepRows(size_t first, size_t count, const T* excess, const double* columnWeights,
                              const Vectors<double>& form, const WeighRows& weigh, Vectors<double>& sums) const {
  const Rows<double> terms = viewed_.view.removed.longSide.entries(first, count);
  const uint32_t* starts = &cells_.starts[first];
  const uint32_t* indices = cells_.indices.data() + starts[0];
  std::array<double, kMaxPanelRows> rowSums{};
  addFormValues(terms, form[0], form.stride(), rowSums.data());
  for (size_t i = 0; i < count; i++) {
    const size_t at = starts[i] - starts[0];
    rowSums[i] =
        std::max(0.0, rowSums[i] + sparseDot(excess + at, indices + at, starts[i + 1] - starts[i], columnWeights));
  }
  std::array<double, kMaxPanelRows> weights;
  weigh(first, count, rowSums.data(), weights.data());
  double* columnSums = sums[0];
  for (size_t i = 0, k = 0; i < count; i++) {
    const double weight = weights[i];
    for (const size_t end = starts[i + 1] - starts[0]; k < end; k++) columnSums[indices[k]] += weight * excess[k];
  }
  addToForm(terms, weights.data(), columnSums + viewed_.width(), terms.count);
}

Array<double> SparseSquares::sweep(const double* columnWeights, const WeighRows& weigh) {
  const size_t width = viewed_.width();
  const Vectors<double>& shortSide = viewed_.view.removed.shortSide;
  const size_t terms = shortSide.count();
  const auto forEachStretch = [&](auto visit) {
    for (size_t left = 0; left < width; left += kMaxPanelRows)
      visit(shortSide.entries(left, std::min(kMaxPanelRows, width - left)), left);
  };
  const Vectors<double> form(terms, terms);
  forEachStretch(
      [&](Rows<double> part, size_t left) { addToForm(part, columnWeights + left, form[0], form.stride()); });

  const size_t rowsEach = cachedSparseRows(cells_);
  const Bands bands = Bands::summing(cells_.height(), cells_.values.size(), width);
  const auto sums = bands.sum(1, width + terms * terms, [&](Vectors<double>& own, size_t begin, size_t end) {
    Array<double> scratch;
    for (size_t first = begin; first < end; first += rowsEach) {
      Pool::checkpoint();
      const size_t count = std::min(rowsEach, end - first);
      const size_t at = cells_.starts[first];
      const size_t values = cells_.starts[first + count] - at;
      if (keeps_ != Keeps::Doubles && scratch.size() < values && !isKept_) scratch.resize(values);
      double* excess = keeps_ == Keeps::Doubles ? &doubles_[at] : scratch.data();
      if (!isKept_) writeExcess(first, count, excess);
      if (keeps_ == Keeps::Floats) {
        if (!isKept_) std::copy_n(excess, values, &floats_[at]);
        sweepRows(first, count, &floats_[at], columnWeights, form, weigh, own);
      } else {
        sweepRows(first, count, excess, columnWeights, form, weigh, own);
      }
    }
  });
  isKept_ = keeps_ != Keeps::Nothing;
  Array<double> columnSums(sums[0], sums[0] + width);
  forEachStretch(
      [&](Rows<double> part, size_t left) { addFormValues(part, sums[0] + width, terms, &columnSums[left]); });
  for (double& sum : columnSums) sum = std::max(0.0, sum);
  return columnSums;
}

bool SparseSquares::keepsDigits(const Array<double>& rowSums, const Array<double>& columnSums) const {
  const auto& [longSide, shortSide] = viewed_.view.removed;
  return keepsDigitsAlong(longSide, shortSide, rowSums) && keepsDigitsAlong(shortSide, longSide, columnSums);
}

}  // namespace flippa
