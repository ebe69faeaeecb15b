#include "cells/products.hpp"

#include "cells/bands.hpp"
#include "kernels/dispatch.hpp"
#include "support/transpose.hpp"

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
    const size_t first = cells_.starts[row];
    double dot = rowFactor(row) * sparseDot(cells_.values.data() + first, cells_.indices.data() + first,
                                            cells_.starts[row + 1] - first, scaled_.data());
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

constexpr size_t kBlock = kInterleaved<double>;

void scaleLines(const double* factors, size_t count, double* lines) {
  for (size_t j = 0; j < count; j++) {
    const double factor = factors[j];
    for (size_t k = 0; k < kBlock; k++) lines[j * kBlock + k] *= factor;
  }
}

// A view times interleaved vectors, and its transpose times others, some rows at a time. Threads may share it.
class BlockProducts {
 public:
  // Rows of the view: the panel, unless the cells are sparse.
  struct Stretch {
    size_t first;
    size_t count;
    Rows<double> panel;
  };

  explicit BlockProducts(const Viewed& viewed)
      : viewed_(viewed),
        sparse_(std::get_if<Sparse>(&viewed.matrix->stored)),
        applies_(sparse_ != nullptr && !viewed.view.isIdentity()),
        terms_(applies_ ? viewed.view.removed.terms() : 0),
        bands_(sparse_ != nullptr ? Bands::summing(viewed.height(), sparse_->values.size(), viewed.width())
                                  : Bands(viewed)) {}

  // Sets the vectors that `multiply` takes.
  void use(const Interleaved<double>& vectors) {
    scaled_ = Interleaved<double>(vectors.length());
    std::copy_n(vectors[0], vectors.length() * kBlock, scaled_[0]);
    if (!applies_) return;
    weights_ = Interleaved<double>(terms_);
    kernels().doubles.dotAcross(viewed_.view.removed.shortSide.rows(), vectors[0], weights_[0]);
    weights_.negate();
    scaleLines(viewed_.view.shortFactors.data(), scaled_.length(), scaled_[0]);
  }

  // Writes a line for each row.
  void multiply(const Stretch& rows, double* lines) const {
    if (sparse_ == nullptr) {
      std::fill_n(lines, rows.count * kBlock, 0.0);
      return kernels().doubles.dotAcross(rows.panel, scaled_[0], lines);
    }
    kernels().interleaved.gatherRows(sparse_->tallRows(rows.first, rows.count), scaled_[0], lines);
    if (!applies_) return;
    scaleLines(&viewed_.view.longFactors[rows.first], rows.count, lines);
    kernels().doubles.addAcross(termsOf(rows), weights_[0], lines);
  }

  // Calls visit(rows, scratch for their lines) on all of them.
  template <class Visit>
  void forEach(Visit visit) const {
    bands_.forEach([&](size_t /*band*/, size_t begin, size_t end) { forEachIn(begin, end, visit); });
  }

  // out = the transpose times the lines that fill(rows, lines) writes.
  template <class Fill>
  void multiplyTransposed(Fill fill, const Interleaved<double>& out) const {
    const size_t width = viewed_.width();
    // After the stored cells' part come the weights of the low-rank terms.
    const auto sums = bands_.sum(1, (width + terms_) * kBlock, [&](Vectors<double>& own, size_t begin, size_t end) {
      forEachIn(begin, end, [&](const Stretch& rows, double* lines) {
        fill(rows, lines);
        if (sparse_ == nullptr) return kernels().doubles.addAcross(rows.panel, lines, own[0]);
        if (applies_) {
          kernels().doubles.dotAcross(termsOf(rows), lines, own[0] + width * kBlock);
          scaleLines(&viewed_.view.longFactors[rows.first], rows.count, lines);
        }
        kernels().interleaved.scatterRows(sparse_->tallRows(rows.first, rows.count), lines, own[0]);
      });
    });
    std::copy_n(sums[0], width * kBlock, out[0]);
    if (!applies_) return;
    scaleLines(viewed_.view.shortFactors.data(), width, out[0]);
    double* weights = sums[0] + width * kBlock;
    std::transform(weights, weights + terms_ * kBlock, weights, std::negate<>());
    kernels().doubles.addAcross(viewed_.view.removed.shortSide.rows(), weights, out[0]);
  }

 private:
  [[nodiscard]] Rows<double> termsOf(const Stretch& rows) const {
    return viewed_.view.removed.longSide.entries(rows.first, rows.count);
  }

  template <class Visit>
  void forEachIn(size_t begin, size_t end, Visit visit) const {
    const Interleaved<double> lines(kMaxPanelRows);
    if (sparse_ == nullptr) {
      return ViewPanels(viewed_).forEachIn(begin, end, cachedPanelRows(viewed_.width()),
                                           [&](Rows<double> panel, size_t first) {
                                             visit(Stretch{first, panel.count, panel}, lines[0]);
                                           });
    }
    for (size_t first = begin, rowsEach = cachedSparseRows(*sparse_); first < end; first += rowsEach) {
      Pool::checkpoint();
      visit(Stretch{first, std::min(rowsEach, end - first), {}}, lines[0]);
    }
  }

  const Viewed& viewed_;
  const Sparse* sparse_;
  // Whether the view is applied here. Panels have it in them.
  bool applies_;
  size_t terms_;
  Bands bands_;
  Interleaved<double> scaled_, weights_;
};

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

void multiplyNormal(const Viewed& viewed, const Interleaved<double>& vectors, const Interleaved<double>& out) {
  BlockProducts products(viewed);
  products.use(vectors);
  products.multiplyTransposed([&](const auto& rows, double* lines) { products.multiply(rows, lines); }, out);
}

Array<double> multiplyEach(const Viewed& viewed, const Vectors<double>& vectors) {
  const size_t height = viewed.height();
  Array<double> images(vectors.count() * height);
  BlockProducts products(viewed);
  const Interleaved<double> block(viewed.width());
  for (size_t done = 0; done < vectors.count(); done += kBlock) {
    const size_t count = std::min(kBlock, vectors.count() - done);
    block.read({vectors[done], vectors.stride(), count, vectors.length()});
    products.use(block);
    products.forEach([&](const auto& rows, double* lines) {
      products.multiply(rows, lines);
      copyTransposed(Rows<double>{lines, kBlock, rows.count, count}, &images[done * height + rows.first], height);
    });
  }
  return images;
}

Array<double> multiplyEachTransposed(const Viewed& viewed, const Vectors<double>& vectors) {
  const size_t width = viewed.width();
  Array<double> images(vectors.count() * width);
  const BlockProducts products(viewed);
  const Interleaved<double> block(width);
  for (size_t done = 0; done < vectors.count(); done += kBlock) {
    const size_t count = std::min(kBlock, vectors.count() - done);
    const auto fill = [&](const auto& rows, double* lines) {
      std::fill_n(lines, rows.count * kBlock, 0.0);
      copyTransposed(Rows<double>{vectors[done] + rows.first, vectors.stride(), count, rows.count}, lines, kBlock);
    };
    products.multiplyTransposed(fill, block);
    block.write(count, &images[done * width], width);
  }
  return images;
}

}  // namespace flippa
