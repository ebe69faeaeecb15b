#pragma once

#include "cells/panels.hpp"
#include "scheduler/parallel.hpp"

namespace flippa {

// The rows of a tall matrix, cut into bands that threads share. The cuts depend on the size alone, and sums are added
// band by band, so no result depends on the number of threads.
class Bands {
 public:
  static constexpr size_t kMost = 16;

  // `work` is about the number of cells that a pass touches.
  Bands(size_t height, size_t work)
      : height_(height), rowsEach_(roundUp(ceilDiv(height, countFor(work)), kSignGroup)) {}
  explicit Bands(Shape shape) : Bands(shape.height(), shape.cells()) {}

  // For a pass over sparse values in which each band sums into something as long as a row, which must cost far less.
  static Bands summing(size_t height, size_t values, size_t width) {
    constexpr size_t kLeastValuesPerColumn = 96;
    return {height, std::min(values, values / (kLeastValuesPerColumn * width) * kLeastWork)};
  }

  [[nodiscard]] size_t count() const { return ceilDiv(height_, rowsEach_); }

  // Calls visit(band, its first row, the row after its last).
  template <class Visit>
  void forEach(Visit visit) const {
    parallelFor(count(),
                [&](size_t band) { visit(band, band * rowsEach_, std::min(height_, (band + 1) * rowsEach_)); });
  }

  // Calls visit(sums, first row, the row after the last) with each band's own sums, and returns their total.
  template <class T = double, class Visit>
  Vectors<T> sum(size_t vectors, size_t length, Visit visit) const {
    Array<Vectors<T>> parts(count());
    forEach([&](size_t band, size_t begin, size_t end) { visit(parts[band] = {vectors, length}, begin, end); });
    for (size_t band = 1; band < parts.size(); band++) {
      for (size_t k = 0; k < vectors; k++) {
        for (size_t j = 0; j < length; j++) parts[0][k][j] += parts[band][k][j];
      }
    }
    return std::move(parts[0]);
  }

 private:
  // A pass over this many cells takes about as long as waking a thread twice.
  static constexpr size_t kLeastWork = 250'000;

  // A power of two, which the usual numbers of threads share evenly.
  static size_t countFor(size_t work) {
    size_t count = 1;
    while (count < kMost && 2 * count * kLeastWork <= work) count *= 2;
    return count;
  }

  size_t height_;
  size_t rowsEach_;
};

// Calls visit(sums, panel, its first row) on every panel of a view, and returns the sums, which are as long as a row.
template <class Visit>
Vectors<double> sumOverPanels(const Viewed& viewed, size_t vectors, Visit visit) {
  return Bands(viewed).sum(vectors, viewed.width(), [&](Vectors<double>& sums, size_t begin, size_t end) {
    ViewPanels(viewed).forEachIn(begin, end, cachedPanelRows(viewed.width()),
                                 [&](Rows<double> panel, size_t first) { visit(sums, panel, first); });
  });
}

}  // namespace flippa
