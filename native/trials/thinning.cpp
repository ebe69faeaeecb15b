#include "trials/thinning.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "cells/bands.hpp"
#include "kernels/dispatch.hpp"

namespace flippa {
namespace {

// All trials share one draw of cells. Unless the lines get their sums of squares back, a loud line's luck shifts every
// trial alike, by several times their spread.
constexpr int kRescalings = 3;

// Thinning lowers the largest value by up to 0.2%, and a cutoff should err high.
constexpr double kMargin = 1.0025;

// Counters per call of the generator.
constexpr size_t kBatch = 256;

// The cells of a row of the tall form that may not be zero. Without `places` they are all of its cells.
struct Candidates {
  const double* values;
  const uint32_t* places;
  size_t count;
};

// Gives each band's rows in turn. Sparse cells without a low-rank term cost only their number.
class CandidateRows {
 public:
  explicit CandidateRows(const Viewed& viewed)
      : viewed_(viewed),
        sparse_(viewed.view.removed.terms() == 0 ? std::get_if<Sparse>(&viewed.matrix->stored) : nullptr),
        bands(viewed.height(), sparse_ != nullptr ? sparse_->values.size() : viewed.cells()) {}

  // Calls visit(row, its candidates).
  template <class Visit>
  void forEachIn(size_t begin, size_t end, Visit visit) const {
    if (sparse_ != nullptr) return forEachSparse(begin, end, visit);
    // Few enough to stay in cache from the view to the visit.
    constexpr size_t kRowsAtOnce = 4;
    ViewPanels(viewed_).forEachIn(begin, end, kRowsAtOnce, [&](Rows<double> panel, size_t first) {
      for (size_t i = 0; i < panel.count; i++) visit(first + i, {panel.data + i * panel.stride, nullptr, panel.length});
    });
  }

 private:
  template <class Visit>
  void forEachSparse(size_t begin, size_t end, Visit visit) const {
    const View& view = viewed_.view;
    const auto scaled = Buffer<double>::zeros(viewed_.width());
    for (size_t i = begin; i < end; i++) {
      Pool::checkpoint();
      const size_t first = sparse_->starts[i];
      const Candidates row{scaled.data(), sparse_->indices.data() + first, sparse_->starts[i + 1] - first};
      for (size_t k = 0; k < row.count; k++) {
        const double factor = view.isIdentity() ? 1 : view.longFactors[i] * view.shortFactors[row.places[k]];
        scaled[k] = sparse_->values[first + k] * factor;
      }
      visit(i, row);
    }
  }

  const Viewed& viewed_;
  const Sparse* sparse_;

 public:
  const Bands bands;
};

// The level from which a cell is sure to be kept, or 0 if every cell is. Each pass is a step of Newton's method on the
// expected number of cells, which stays at or under the target.
double findLevel(const CandidateRows& rows, double total, double target) {
  for (double cap = total / target;;) {
    const auto sums = rows.bands.sum(1, 3, [&](Vectors<double>& own, size_t begin, size_t end) {
      CappedSquares band{};
      rows.forEachIn(begin, end, [&](size_t /*row*/, Candidates row) {
        kernels().addCappedSquares(row.values, row.count, cap, band);
      });
      std::copy_n(std::array{band.capped, band.nonZero, band.rest}.data(), 3, own[0]);
    });
    const CappedSquares all{sums[0][0], sums[0][1], sums[0][2]};
    if (all.nonZero <= target) return 0;
    // Only rounding lets as many cells as the target reach the cap.
    const double next = all.capped < target ? all.rest / (target - all.capped) : cap;
    if (!(next < cap / 2)) return std::sqrt(next);
    cap = next;
  }
}

// Draws one row's cells at a time.
class CellDraw {
 public:
  CellDraw(PhiloxStream stream, size_t width, double level)
      : stream_(stream),
        inverseLevel_(1 / level),
        stride_(roundUp(width, 64) / 4),
        blocks_(stride_),
        lines_(stride_),
        words_(4 * stride_),
        chosen_(width),
        sparseWords_(4 * stride_) {
    std::iota(blocks_.begin(), blocks_.end(), 0);
  }

  // Calls keep(k) for each candidate that is drawn.
  template <class Keep>
  void draw(size_t line, Candidates row, Keep keep) {
    if (row.places == nullptr) {
      std::fill(lines_.begin(), lines_.end(), line);
      kernels().philox(stream_, blocks_.data(), lines_.data(), stride_, words_.data(), stride_);
    } else {
      drawAtPlaces(line, row);
    }
    const size_t count =
        kernels().drawCells(row.values, row.count, words_.data(), stride_, inverseLevel_, chosen_.data());
    std::for_each(chosen_.data(), chosen_.data() + count, keep);
  }

 private:
  static size_t counterOf(size_t place) { return place / 64 * 16 + place % 16; }
  static size_t wordOf(size_t place) { return place / 16 % 4; }

  // Gives the k-th candidate the word that its place has in a full row.
  void drawAtPlaces(size_t line, Candidates row) {
    for (size_t first = 0; first < row.count; first += stride_) {
      const size_t count = std::min(stride_, row.count - first);
      for (size_t k = 0; k < count; k++) blocks_[k] = static_cast<uint32_t>(counterOf(row.places[first + k]));
      std::fill_n(lines_.data(), count, line);
      kernels().philox(stream_, blocks_.data(), lines_.data(), count, sparseWords_.data(), stride_);
      for (size_t k = first; k < first + count; k++)
        words_[wordOf(k) * stride_ + counterOf(k)] = sparseWords_[wordOf(row.places[k]) * stride_ + k - first];
    }
  }

  PhiloxStream stream_;
  double inverseLevel_;
  size_t stride_;
  Array<uint32_t> blocks_, lines_, words_, chosen_, sparseWords_;
};

Thinned drawCells(const CandidateRows& rows, Shape shape, PhiloxStream stream, double level, double factor) {
  Thinned all{Array<uint32_t>(shape.height() + 1), {}, {}};
  Array<Thinned> parts(rows.bands.count());
  rows.bands.forEach([&](size_t band, size_t begin, size_t end) {
    CellDraw cells(stream, shape.width(), level);
    Thinned own;
    rows.forEachIn(begin, end, [&](size_t i, Candidates row) {
      const size_t before = own.values.size();
      cells.draw(i, row, [&](uint32_t k) {
        own.indices.push_back(row.places != nullptr ? row.places[k] : k);
        own.values.push_back(static_cast<float>(std::max(std::abs(row.values[k]), level) * factor));
      });
      all.starts[i + 1] = static_cast<uint32_t>(own.values.size() - before);
    });
    parts[band] = std::move(own);
  });
  std::partial_sum(all.starts.begin(), all.starts.end(), all.starts.begin());
  all.indices.reserve(all.starts.back());
  all.values.reserve(all.starts.back());
  for (Thinned& part : parts) {
    all.indices.insert(all.indices.end(), part.indices.begin(), part.indices.end());
    all.values.insert(all.values.end(), part.values.begin(), part.values.end());
    part = {};
  }
  return all;
}

// Scales the rows and then the columns to their sums of squares, several times over. Factors apply to the squares.
void restoreSquares(Thinned& cells, const Array<double>& rowSquares, const Array<double>& columnSquares,
                    double factor) {
  const auto ratio = [factor](double wanted, double found) { return found > 0 ? wanted * factor * factor / found : 1; };
  const size_t width = columnSquares.size();
  const Bands bands = Bands::summing(rowSquares.size(), cells.values.size(), width);
  Array<double> rowFactors(rowSquares.size());
  Array<double> columnFactors(width, 1);
  const auto squareAt = [values = cells.values.data()](size_t k) { return double{values[k]} * values[k]; };
  for (int pass = 0; pass < kRescalings; pass++) {
    const auto sums = bands.sum(1, width, [&](Vectors<double>& own, size_t begin, size_t end) {
      for (size_t i = begin; i < end; i++) {
        Pool::checkpoint();
        const size_t last = cells.starts[i + 1];
        double sum = 0;
        for (size_t k = cells.starts[i]; k < last; k++) sum += squareAt(k) * columnFactors[cells.indices[k]];
        const double rowFactor = rowFactors[i] = ratio(rowSquares[i], sum);
        for (size_t k = cells.starts[i]; k < last; k++) own[0][cells.indices[k]] += squareAt(k) * rowFactor;
      }
    });
    for (size_t j = 0; j < width; j++) columnFactors[j] = ratio(columnSquares[j], sums[0][j]);
  }
  for (double& own : columnFactors) own = std::sqrt(own);
  bands.forEach([&](size_t /*band*/, size_t begin, size_t end) {
    for (size_t i = begin; i < end; i++) {
      const double rowFactor = kMargin * std::sqrt(rowFactors[i]);
      for (size_t k = cells.starts[i]; k < cells.starts[i + 1]; k++)
        cells.values[k] = static_cast<float>(cells.values[k] * rowFactor * columnFactors[cells.indices[k]]);
    }
  });
}

}  // namespace

Thinned thin(const Viewed& viewed, const Measures& squares, double factor, const NullModel& model, size_t target) {
  const Array<double>* rowSquares = &squares.rowSquares;
  const Array<double>* columnSquares = &squares.columnSquares;
  viewed.orient(rowSquares, columnSquares);
  const CandidateRows rows(viewed);
  const double total = std::accumulate(rowSquares->begin(), rowSquares->end(), 0.0);
  const double level = findLevel(rows, total, static_cast<double>(target));
  Thinned cells = drawCells(rows, viewed, model.stream(0, kThinningStream), level, factor);
  if (level > 0) restoreSquares(cells, *rowSquares, *columnSquares, factor);
  return cells;
}

void drawThinnedSigns(const Thinned& cells, const NullModel& model, const uint32_t* trials, size_t count,
                      std::uint16_t* signs) {
  std::array<uint32_t, kBatch> places{};
  std::array<uint32_t, kBatch> lines{};
  std::array<uint32_t, 4 * kBatch> words;
  std::array<uint32_t, kBatch> bits;
  for (size_t first = 0, line = 0; first < cells.values.size(); first += kBatch) {
    Pool::checkpoint();
    const size_t size = std::min(kBatch, cells.values.size() - first);
    std::copy_n(&cells.indices[first], size, places.data());
    for (size_t k = 0; k < size;) {
      while (cells.starts[line + 1] <= first + k) line++;
      const size_t end = std::min<size_t>(size, cells.starts[line + 1] - first);
      std::fill(&lines[k], lines.data() + end, line);
      k = end;
    }
    bits.fill(0);
    for (size_t t = 0; t < count; t++) {
      // One counter serves 128 trials.
      if (t == 0 || trials[t] / 128 != trials[t - 1] / 128) {
        kernels().philox(model.stream(trials[t] / 128, kThinnedSignStream), places.data(), lines.data(), size,
                         words.data(), kBatch);
      }
      kernels().spreadBit(&words[trials[t] / 32 % 4 * kBatch], size, trials[t] % 32, 1U << t, bits.data());
    }
    std::copy_n(bits.data(), size, signs + first);
  }
}

}  // namespace flippa
