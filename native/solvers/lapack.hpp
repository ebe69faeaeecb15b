#pragma once

// Every call into BLAS and LAPACK. With `alone`, a large one may use all of the call's threads.

#include "cells/panels.hpp"

namespace flippa {

// Enough for BLAS to reach its full speed, and no more than a null matrix gives at once.
constexpr size_t kBlasPanelRows = 128;

// Descending, with one vector per value, end to end, if they were asked for.
struct Eigenpairs {
  Array<double> values, vectors;
};

// Of a tall matrix: `left` has vectors as long as its height, and `right` as its width.
struct SingularTriplets {
  Array<double> values, left, right;
};

// A'A: the lower triangle, row by row, with a padded stride.
struct Gram {
  size_t size = 0;
  Buffer<double> lower;

  explicit Gram(size_t width) : size(width), lower(Buffer<double>::uninitialized(padded(width) * padded(width))) {}
  static size_t bytes(size_t width) { return sizeof(double) * padded(width) * padded(width); }
  [[nodiscard]] size_t stride() const { return padded(size); }
};

// With `alone`, strips of it are shared among the call's threads.
void formGram(Panels<double>& matrix, Gram& gram, bool alone);
void multiplyGram(const Gram& gram, const double* vector, double* out);

// By dsyevr, which destroys the matrix. Without vectors it returns all values where that is no dearer.
Eigenpairs gramEigenpairs(Gram& gram, size_t count, bool vectors, bool alone);

// All pairs of a small symmetric matrix, by dsyevd.
Eigenpairs symmetricEigenpairs(Rows<double> matrix);

// The leading pairs of a symmetric tridiagonal matrix.
Eigenpairs tridiagonalEigenpairs(const Array<double>& diagonal, const Array<double>& off, size_t count,
                                 bool withVectors = true);

// By dgesdd, or by dgesvd if that fails to converge.
SingularTriplets fullSvd(Panels<double>& matrix, bool vectors, bool alone);

// out = a b, and a b'. `out` is row-major with the given stride.
void multiply(Rows<double> a, Rows<double> b, double* out, size_t stride);
void multiplyTransposed(Rows<double> a, Rows<double> b, double* out, size_t stride);

}  // namespace flippa
