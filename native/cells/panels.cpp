#include "cells/panels.hpp"

#include "cells/bands.hpp"
#include "kernels/dispatch.hpp"

namespace flippa {
namespace {

// Rows that are expanded at a time, so that they are still in cache when the view is applied.
constexpr size_t kRowsAtOnce = 4;

}  // namespace

Viewed::Viewed(std::shared_ptr<const Matrix> data, const View& ofData)
    : Shape(data->shape()), matrix(std::move(data)), view(compose(*this, matrix->base, ofData)) {}

void Viewed::write(size_t first, size_t count, double* out, size_t stride) const {
  if (view.isIdentity()) return matrix->expand(first, count, out, stride);
  const auto* doubles = std::get_if<Dense<double>>(&matrix->stored);
  for (size_t top = first; top < first + count; top += kRowsAtOnce, out += kRowsAtOnce * stride) {
    const size_t rowCount = std::min(kRowsAtOnce, first + count - top);
    if (doubles == nullptr) matrix->expand(top, rowCount, out, stride);
    const Rows<double> cells =
        doubles != nullptr ? doubles->tallRows(top, rowCount) : Rows<double>{out, stride, rowCount, width()};
    Rows<double> longTerms = view.removed.longSide.rows();
    longTerms.data += top;
    kernels().applyView(cells,
                        {&view.longFactors[top], view.shortFactors.data(), longTerms, view.removed.shortSide.rows()},
                        out, stride);
  }
}

Viewed Viewed::held() const {
  Dense<double> cells(*this);
  writeWhole(*this, cells);
  auto copy = std::make_shared<Matrix>();
  copy->stored = std::move(cells);
  return {std::move(copy), {}};
}

Rows<double> ViewPanels::panel(size_t first, size_t count) {
  if (const auto* cells = viewed_.asStored<Dense<double>>()) return cells->tallRows(first, count);
  if (rows_.count() < count) rows_ = Vectors<double>(count, width);
  viewed_.write(first, count, rows_[0], rows_.stride());
  return {rows_[0], rows_.stride(), count, width};
}

void writeWhole(const Viewed& viewed, Dense<double>& target) {
  const size_t width = viewed.width();
  sumOverPanels(viewed, 0, [&](Vectors<double>& /*sums*/, Rows<double> panel, size_t first) {
    for (size_t i = 0; i < panel.count; i++)
      std::copy_n(panel.data + i * panel.stride, width, &target.values[(first + i) * width]);
  });
}

}  // namespace flippa
