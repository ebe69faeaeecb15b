#include "cells/view.hpp"

#include <cmath>

#include "support/error.hpp"

namespace flippa {
namespace {

void requireFinite(const Array<double>& values) {
  require(std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); }),
          "a factor or a vector is not finite");
}

Vectors<double> toVectors(const Array<double>& packed, size_t length) {
  require(packed.size() % length == 0, "the vectors do not fit the matrix");
  requireFinite(packed);
  return Vectors<double>::unpack(packed.data(), packed.size() / length, length);
}

Buffer<double> toFactors(const Array<double>& given, size_t length) {
  require(given.size() == length, "the factors do not fit the matrix");
  requireFinite(given);
  auto factors = Buffer<double>::uninitialized(length);
  std::copy(given.begin(), given.end(), factors.data());
  return factors;
}

void composeSide(const View& inner, const View& outer, View& both, Buffer<double> View::*factors,
                 Vectors<double> LowRank::*side) {
  const Vectors<double>& terms = both.removed.*side;
  size_t done = 0;
  for (const View* view : {&inner, &outer}) {
    if (view->isIdentity()) continue;
    for (size_t i = 0; i < terms.length(); i++) (both.*factors)[i] *= (view->*factors)[i];
    for (size_t l = 0; l < done; l++) {
      for (size_t i = 0; i < terms.length(); i++) terms[l][i] *= (view->*factors)[i];
    }
    const Vectors<double>& own = view->removed.*side;
    for (size_t l = 0; l < own.count(); l++) std::copy_n(own[l], terms.length(), terms[done++]);
  }
}

}  // namespace

View::View(Shape shape, size_t terms)
    : longFactors(filledWith(1.0, shape.height())),
      shortFactors(filledWith(1.0, shape.width())),
      removed{{terms, shape.height()}, {terms, shape.width()}} {}

View compose(Shape shape, const View& inner, const View& outer) {
  if (inner.isIdentity() && outer.isIdentity()) return {};
  View both(shape, inner.removed.terms() + outer.removed.terms());
  composeSide(inner, outer, both, &View::longFactors, &LowRank::longSide);
  composeSide(inner, outer, both, &View::shortFactors, &LowRank::shortSide);
  return both;
}

View toTallView(Shape shape, const UserView& view) {
  if (view.rowFactors.empty() && view.left.empty()) return {};
  View tall;
  tall.longFactors = toFactors(view.rowFactors, shape.rows);
  tall.shortFactors = toFactors(view.columnFactors, shape.columns);
  shape.orient(tall.longFactors, tall.shortFactors);
  tall.removed = toTallVectors(shape, view.left, view.right);
  require(tall.removed.longSide.count() == tall.removed.shortSide.count(), "a term lacks one of its vectors");
  return tall;
}

LowRank toTallVectors(Shape shape, const Array<double>& left, const Array<double>& right) {
  LowRank tall{toVectors(left, shape.rows), toVectors(right, shape.columns)};
  shape.orient(tall.longSide, tall.shortSide);
  return tall;
}

}  // namespace flippa
