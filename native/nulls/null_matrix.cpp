#include "nulls/null_matrix.hpp"

#include "scheduler/pool.hpp"
#include "support/transpose.hpp"

namespace flippa {
namespace {

// Columns shuffled between two transposes.
constexpr size_t kShuffledTogether = 16;

// Fisher-Yates, from the last cell down.
template <class T>
void shuffle(T* cells, size_t size, PhiloxStream stream, size_t column) {
  WordStream words(stream, static_cast<uint32_t>(column), size);
  for (; size > 1; size--) std::swap(cells[size - 1], cells[words.below(static_cast<uint32_t>(size))]);
}

}  // namespace

template <class T>
NullMatrix<T>::NullMatrix(const NullSource& source, Keeps keeps)
    : Panels<T>(source.cells),
      source_(source),
      panels_(source.cells),
      whole_(keeps == Keeps::Cells || source.signs == nullptr),
      cells_(whole_ ? this->height : std::min(kSignWindow, this->height), this->width) {
  if (source.signs != nullptr) signs_.emplace(*source.signs, keeps != Keeps::Nothing);
}

template <class T>
size_t NullMatrix<T>::bytes(Shape shape, Keeps keeps) {
  const size_t rows = keeps == Keeps::Cells ? shape.height() : std::min(kSignWindow, shape.height());
  const size_t shuffled = keeps == Keeps::Cells ? kShuffledTogether * shape.rows : 0;
  return sizeof(T) * (rows * padded(shape.width()) + shuffled) + sizeof(double) * kSignGroup * padded(shape.width()) +
         TrialSigns::bytes(shape, keeps != Keeps::Nothing);
}

template <class T>
void NullMatrix<T>::draw(uint32_t trial) {
  if (!signs_) return shuffleColumns(source_.model.stream(trial, kShuffleStream));
  signs_->select(trial);
  if (whole_) flipRows(0, this->height, cells_[0]);
}

template <class T>
Rows<T> NullMatrix<T>::panel(size_t first, size_t count) {
  if (!whole_) flipRows(first, count, cells_[0]);
  return {cells_[whole_ ? first : 0], cells_.stride(), count, this->width};
}

template <class T>
void NullMatrix<T>::flipRows(size_t first, size_t count, T* out) {
  const size_t stride = cells_.stride();
  panels_.forEachIn(first, first + count, kSignGroup, [&](Rows<double> group, size_t top) {
    kernelsFor<T>().flipRows(group, source_.factor, signs_->from(top), 0, stride, out + (top - first) * stride);
  });
}

template <class T>
void NullMatrix<T>::shuffleColumns(PhiloxStream stream) {
  const Dense<double>& data = *source_.cells.asStored<Dense<double>>();
  const size_t rows = data.rows;
  const size_t stride = cells_.stride();
  const auto columns = Buffer<T>::uninitialized(data.isWide() ? 0 : std::min(kShuffledTogether, data.columns) * rows);
  for (size_t left = 0; left < data.columns; left += kShuffledTogether) {
    Pool::checkpoint();
    const size_t count = std::min(kShuffledTogether, data.columns - left);
    if (data.isWide()) {
      kernelsFor<T>().flipRows(data.tallRows(left, count), source_.factor, nullptr, 0, stride, cells_[left]);
      for (size_t j = left; j < left + count; j++) shuffle(cells_[j], rows, stream, j);
    } else {
      copyTransposed(Rows<double>{&data.values[left], data.columns, rows, count}, columns.data(), rows, source_.factor);
      for (size_t j = 0; j < count; j++) shuffle(&columns[j * rows], rows, stream, left + j);
      copyTransposed(Rows<T>{columns.data(), rows, count, rows}, cells_[0] + left, stride);
    }
  }
}

template class NullMatrix<float>;
template class NullMatrix<double>;

}  // namespace flippa
