#pragma once

#include "cells/shape.hpp"
#include "support/vectors.hpp"

namespace flippa {

// Of the tall form: the sum over l of longSide[l][i] * shortSide[l][j].
struct LowRank {
  Vectors<double> longSide, shortSide;

  [[nodiscard]] size_t terms() const { return longSide.count(); }
};

// A map from one tall matrix M to another: longFactors[i] * M[i][j] * shortFactors[j] - removed[i][j].
struct View {
  // Both are empty in the view that changes nothing.
  Buffer<double> longFactors, shortFactors;
  LowRank removed;

  View() = default;
  // Factors of 1, and terms that are zero.
  View(Shape shape, size_t terms);

  [[nodiscard]] bool isIdentity() const { return longFactors.size() == 0; }
};

// The view that is `outer` applied to the outcome of `inner`.
View compose(Shape shape, const View& inner, const View& outer);

// The View, LowRank and Projection of types/backend.ts: by the user's rows and columns, with vectors end to end.
struct UserView {
  Array<double> rowFactors, columnFactors, left, right;
};

// These check the lengths. The two sides of the second may differ in their number of vectors.
View toTallView(Shape shape, const UserView& view);
LowRank toTallVectors(Shape shape, const Array<double>& left, const Array<double>& right);

}  // namespace flippa
