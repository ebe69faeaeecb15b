#include "trials/projection.hpp"

#include <array>
#include <cmath>

#include "kernels/dispatch.hpp"

namespace flippa {
namespace {

// The columns of B.
template <class T>
void findCoupling(Panels<T>& matrix, const Vectors<double>& directions, const Vectors<double>& coupling) {
  coupling.clear();
  if (directions.count() == 0) return;
  const auto scratch = Buffer<T>::zeros(coupling.stride());
  matrix.forEach(kSummedRows, [&](Rows<T> panel, size_t first) {
    std::array<T, kSummedRows> weights;
    for (size_t l = 0; l < directions.count(); l++) {
      std::copy_n(directions[l] + first, panel.count, weights.data());
      addWeightedRows(panel, weights.data(), scratch, coupling[l]);
    }
  });
}

// target -= V V' vector, for the vectors V.
void subtractAlong(const Vectors<double>& vectors, const double* vector, double* target) {
  constexpr size_t kAtOnce = 64;
  std::array<double, kAtOnce> weights;
  for (size_t first = 0; first < vectors.count(); first += kAtOnce) {
    const Rows<double> rows{vectors[first], vectors.stride(), std::min(kAtOnce, vectors.count() - first),
                            vectors.length()};
    kernels().doubles.dotRows(rows, vector, weights.data());
    for (size_t l = 0; l < rows.count; l++) weights[l] = -weights[l];
    kernels().doubles.addRows(rows, weights.data(), target);
  }
}

}  // namespace

template <class T>
Projection<T>::Projection(std::unique_ptr<Products<T>> inner, const LowRank& bases, const NullSource& source,
                          const Route& route)
    : inner_(std::move(inner)),
      bases_(bases),
      source_(source),
      keeps_(route.traits().readsTiles ? Keeps::Nothing : std::min(route.keeps, Keeps::Signs)),
      slots_(route.slots) {}

template <class T>
void Projection<T>::draw(size_t slot, uint32_t trial) {
  const size_t width = source_.cells.width();
  Slot& own = slots_[slot];
  if (own.vector.size() == 0)
    own = {{bases_.longSide.count(), width}, Buffer<double>::zeros(width), Buffer<T>::zeros(width)};
  own.largestProduct = 0;
  inner_->draw(slot, trial);
  if (inner_->readCoupling(own.coupling) || own.coupling.count() == 0) return;
  if (!matrix_) matrix_.emplace(source_, keeps_);
  matrix_->draw(trial);
  findCoupling(*matrix_, bases_.longSide, own.coupling);
}

template <class T>
void Projection<T>::multiply(const Array<Product<T>>& products) {
  const size_t width = source_.cells.width();
  passed_.clear();
  for (const auto& [slot, vector, sum, coarse] : products) {
    const Slot& own = slots_[slot];
    std::copy_n(vector, width, own.projected.data());
    subtractAlong(bases_.shortSide, own.projected.data(), own.projected.data());
    std::copy_n(own.projected.data(), width, own.vector.data());
    passed_.push_back({slot, own.vector.data(), sum, coarse});
  }
  inner_->multiply(passed_);
  for (const auto& [slot, vector, sum, coarse] : products) {
    Slot& own = slots_[slot];
    std::fill(sum + width, sum + padded(width), 0.0);
    double squares = 0;
    kernels().doubles.dotRows({sum, 0, 1, width}, sum, &squares);
    own.largestProduct = std::max(own.largestProduct, std::sqrt(squares));
    subtractAlong(own.coupling, own.projected.data(), sum);
    subtractAlong(bases_.shortSide, sum, sum);
  }
}

template class Projection<float>;
template class Projection<double>;

ProjectedPanels::ProjectedPanels(Shape shape, Panels<double>& matrix, const LowRank& bases)
    : Panels(shape), matrix_(matrix), bases_(bases), coupling_(bases.longSide.count(), width) {}

void ProjectedPanels::update() { findCoupling(matrix_, bases_.longSide, coupling_); }

Rows<double> ProjectedPanels::panel(size_t first, size_t count) {
  const Rows<double> given = matrix_.panel(first, count);
  if (coupling_.count() + bases_.shortSide.count() == 0) return given;
  if (rows_.count() < count) rows_ = Vectors<double>(count, width);
  Array<double> weights(coupling_.count());
  for (size_t i = 0; i < count; i++) {
    std::copy_n(given.data + i * given.stride, width, rows_[i]);
    for (size_t l = 0; l < weights.size(); l++) weights[l] = -bases_.longSide[l][first + i];
    kernels().doubles.addRows(coupling_.rows(), weights.data(), rows_[i]);
    subtractAlong(bases_.shortSide, rows_[i], rows_[i]);
  }
  return {rows_[0], rows_.stride(), count, width};
}

}  // namespace flippa
