#include "solvers/lapack.hpp"

#include <cblas.h>
#include <lapacke.h>

#include <cfloat>
#include <climits>
#include <cmath>

#include "scheduler/blas.hpp"
#include "scheduler/parallel.hpp"
#include "support/error.hpp"
#include "support/transpose.hpp"

// The step of dsytrd, which LAPACKE does not wrap. Fortran takes a string's length last.
extern "C" void LAPACK_GLOBAL(dlatrd, DLATRD)(const char* triangle, const int* size, const int* columns, double* matrix,
                                              const int* stride, double* off, double* factors, double* update,
                                              const int* updateStride, std::size_t triangleLength);

namespace flippa {
namespace {

// The multiplications below which threads cost more than they save.
constexpr double kLargeSvd = 1e9;
constexpr double kLargeGram = 2e10;

// Narrower strips of a Gram matrix cost more in packing than a thread gains.
constexpr size_t kStripWidth = 256;
constexpr size_t kMostStrips = 32;

double product(size_t a, size_t b, size_t c) {
  return static_cast<double>(a) * static_cast<double>(b) * static_cast<double>(c);
}

template <class Number>
int asInt(Number value) {
  if (static_cast<double>(value) <= INT_MAX) return static_cast<int>(value);
  throw Error(Code::TooLarge,
              "This matrix is too large for LAPACK's 32-bit sizes. Use the Lanczos solver, or a part of the data.");
}

bool allFinite(const Array<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

// LAPACK's order is ascending, and its array of values is longer than what it found.
Eigenpairs descending(const Array<double>& values, const Array<double>& vectors, size_t count) {
  Eigenpairs pairs;
  const size_t size = vectors.size() / count;
  pairs.vectors.reserve(vectors.size());
  for (size_t k = count; k-- > 0;) {
    pairs.values.push_back(values[k]);
    pairs.vectors.insert(pairs.vectors.end(), vectors.data() + k * size, vectors.data() + (k + 1) * size);
  }
  return pairs;
}

// Runs routine(work, size) once to ask for the size, and again to do the job.
template <class Routine>
int withWorkspace(Routine routine) {
  double size = 0;
  if (const int info = routine(&size, -1); info != 0) return info;
  const auto work = Buffer<double>::uninitialized(static_cast<size_t>(asInt(std::max(size, 1.0))));
  return routine(work.data(), asInt(work.size()));
}

// Up to this size dsyevr takes a few milliseconds, which an abort can wait for.
constexpr size_t kUninterruptedSize = 400;

struct Reduction {
  Array<double> diagonal, off, factors;
};

// What dsytrd does (Dongarra, Hammarling and Sorensen, J. Comput. Appl. Math. 27, 1989), with a checkpoint between its
// blocks. The reflections stay in the matrix.
Reduction reduceToTridiagonal(Gram& gram, bool alone) {
  constexpr int kBlock = 32;
  const int size = asInt(gram.size);
  const int stride = asInt(gram.stride());
  double* matrix = gram.lower.data();
  Reduction found{Array<double>(gram.size), Array<double>(gram.size), Array<double>(gram.size)};
  Array<double> update(kBlock * gram.size);
  const BlasSection section(alone && product(gram.size, gram.size, gram.size) >= kLargeGram);
  int rest = size;
  for (; rest > kBlock; rest -= kBlock) {
    Pool::checkpoint();
    const auto first = static_cast<size_t>(rest - kBlock);
    LAPACK_GLOBAL(dlatrd, DLATRD)
    ("U", &rest, &kBlock, matrix, &stride, found.off.data(), found.factors.data(), update.data(), &size, 1);
    cblas_dsyr2k(CblasColMajor, CblasUpper, CblasNoTrans, rest - kBlock, kBlock, -1, matrix + first * gram.stride(),
                 stride, update.data(), size, 1, matrix, stride);
    for (size_t j = first; j < first + kBlock; j++) found.diagonal[j] = matrix[j * gram.stride() + j];
  }
  const int info = LAPACKE_dsytrd_work(LAPACK_COL_MAJOR, 'U', rest, matrix, stride, found.diagonal.data(),
                                       found.off.data(), found.factors.data(), update.data(), asInt(update.size()));
  if (info != 0) failToConverge("LAPACK's dsytrd");
  return found;
}

// The same as dsyevr, in steps between which an abort is seen.
Eigenpairs eigenpairsInSteps(Gram& gram, size_t count, bool vectors, bool alone) {
  const Reduction reduced = reduceToTridiagonal(gram, alone);
  Eigenpairs pairs = tridiagonalEigenpairs(reduced.diagonal, reduced.off, count, vectors);
  constexpr size_t kVectorsAtOnce = 64;
  for (size_t first = 0; vectors && first < count; first += kVectorsAtOnce) {
    Pool::checkpoint();
    const BlasSection section;
    const int info = withWorkspace([&](double* work, int workSize) {
      return LAPACKE_dormtr_work(LAPACK_COL_MAJOR, 'L', 'U', 'N', asInt(gram.size),
                                 asInt(std::min(kVectorsAtOnce, count - first)), gram.lower.data(),
                                 asInt(gram.stride()), reduced.factors.data(), &pairs.vectors[first * gram.size],
                                 asInt(gram.size), work, workSize);
    });
    if (info != 0) failToConverge("LAPACK's dormtr");
  }
  return pairs;
}

}  // namespace

void formGram(Panels<double>& matrix, Gram& gram, bool alone) {
  const size_t strips = alone ? std::clamp<size_t>(gram.size / kStripWidth / 2 * 2, 1, kMostStrips) : 1;
  // Strips of equal area.
  const auto edge = [&](size_t strip) {
    const double share = std::sqrt(static_cast<double>(strip) / static_cast<double>(strips));
    return std::min(gram.size, padded(static_cast<size_t>(std::ceil(share * static_cast<double>(gram.size)))));
  };
  const int stride = asInt(gram.stride());
  matrix.forEach(kBlasPanelRows, [&](Rows<double> panel, size_t first) {
    const double kept = first == 0 ? 0 : 1;
    parallelFor(strips, [&](size_t strip) {
      const size_t top = edge(strip);
      const int count = asInt(edge(strip + 1) - top);
      double* rows = &gram.lower[top * gram.stride()];
      const BlasSection section;
      if (top > 0) {
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, asInt(top), count, asInt(panel.count), 1, panel.data,
                    asInt(panel.stride), panel.data + top, asInt(panel.stride), kept, rows, stride);
      }
      cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, count, asInt(panel.count), 1, panel.data + top,
                  asInt(panel.stride), kept, rows + top, stride);
    });
  });
}

void multiplyGram(const Gram& gram, const double* vector, double* out) {
  const BlasSection section;
  cblas_dsymv(CblasColMajor, CblasUpper, asInt(gram.size), 1, gram.lower.data(), asInt(gram.stride()), vector, 1, 0,
              out, 1);
}

Eigenpairs gramEigenpairs(Gram& gram, size_t count, bool vectors, bool alone) {
  // Bisection costs about as much per value as the QR iteration does for 25.
  if (!vectors && 25 * count >= gram.size) count = gram.size;
  if (gram.size > kUninterruptedSize) return eigenpairsInSteps(gram, count, vectors, alone);
  const int size = asInt(gram.size);
  Array<double> values(gram.size);
  Array<double> basis(vectors ? count * gram.size : 0);
  Array<int> support(2 * gram.size);
  Array<int> integers(10 * gram.size);
  int found = 0;
  double unused = 0;
  const BlasSection section;
  const int info = withWorkspace([&](double* work, int workSize) {
    return LAPACKE_dsyevr_work(LAPACK_COL_MAJOR, vectors ? 'V' : 'N', 'I', 'U', size, gram.lower.data(),
                               asInt(gram.stride()), 0, 0, size - asInt(count) + 1, size, 0, &found, values.data(),
                               vectors ? basis.data() : &unused, size, support.data(), work, workSize, integers.data(),
                               asInt(integers.size()));
  });
  if (info != 0 || found != asInt(count) || !allFinite(values)) failToConverge("LAPACK's dsyevr");
  return descending(values, basis, count);
}

Eigenpairs symmetricEigenpairs(Rows<double> matrix) {
  const size_t size = matrix.count;
  Array<double> values(size);
  Array<double> vectors(size * size);
  for (size_t i = 0; i < size; i++) std::copy_n(matrix.data + i * matrix.stride, size, &vectors[i * size]);
  Array<int> integers(3 + 5 * size);
  const BlasSection section;
  const int info = withWorkspace([&](double* work, int workSize) {
    return LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'U', asInt(size), vectors.data(), asInt(size), values.data(),
                               work, workSize, integers.data(), asInt(integers.size()));
  });
  if (info != 0 || !allFinite(values)) failToConverge("LAPACK's dsyevd");
  return descending(values, vectors, size);
}

Eigenpairs tridiagonalEigenpairs(const Array<double>& diagonal, const Array<double>& off, size_t count,
                                 bool withVectors) {
  const int size = asInt(diagonal.size());
  Array<double> d = diagonal;
  Array<double> e = off;
  Array<double> values(d.size());
  Array<double> vectors(withVectors ? count * d.size() : 0);
  double unused = 0;
  Array<double> work(20 * d.size());
  Array<int> integers(10 * d.size());
  Array<int> support(2 * d.size());
  int found = 0;
  const BlasSection section;
  const int info = LAPACKE_dstevr_work(LAPACK_COL_MAJOR, withVectors ? 'V' : 'N', 'I', size, d.data(), e.data(), 0, 0,
                                       size - asInt(count) + 1, size, 0, &found, values.data(),
                                       withVectors ? vectors.data() : &unused, size, support.data(), work.data(),
                                       asInt(work.size()), integers.data(), asInt(integers.size()));
  if (info != 0 || found != asInt(count) || !allFinite(values)) failToConverge("LAPACK's dstevr");
  return descending(values, vectors, count);
}

SingularTriplets fullSvd(Panels<double>& matrix, bool vectors, bool alone) {
  const int height = asInt(matrix.height);
  const int width = asInt(matrix.width);
  // dgesdd would overflow in working out its own workspace.
  if (vectors) asInt(5 * matrix.width * matrix.width + matrix.height * matrix.width);
  const auto copy = Buffer<double>::uninitialized(matrix.height * matrix.width);
  const auto fill = [&] {
    matrix.forEach(kBlasPanelRows,
                   [&](Rows<double> panel, size_t first) { copyTransposed(panel, &copy[first], matrix.height); });
  };
  SingularTriplets svd{Array<double>(matrix.width), Array<double>(vectors ? copy.size() : 1), {}};
  Array<double> byRows(vectors ? matrix.width * matrix.width : 1);
  Array<int> integers(8 * matrix.width);
  const char job = vectors ? 'S' : 'N';

  fill();
  const BlasSection section(alone && product(matrix.height, matrix.width, matrix.width) >= kLargeSvd);
  int info = withWorkspace([&](double* work, int workSize) {
    return LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, job, height, width, copy.data(), height, svd.values.data(),
                               svd.left.data(), height, byRows.data(), width, work, workSize, integers.data());
  });
  if (info != 0 || !allFinite(svd.values)) {
    fill();
    info = withWorkspace([&](double* work, int workSize) {
      return LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, job, job, height, width, copy.data(), height, svd.values.data(),
                                 svd.left.data(), height, byRows.data(), width, work, workSize);
    });
  }
  if (info != 0 || !allFinite(svd.values)) failToConverge("LAPACK's dgesdd, and then dgesvd,");
  for (double& value : svd.values) value = std::abs(value);  // LAPACK can return -0.
  if (!vectors) return {std::move(svd.values), {}, {}};
  svd.right.resize(byRows.size());
  copyTransposed(Rows<double>{byRows.data(), matrix.width, matrix.width, matrix.width}, svd.right.data(), matrix.width);
  return svd;
}

void multiply(Rows<double> a, Rows<double> b, double* out, size_t stride) {
  const BlasSection section;
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, asInt(a.count), asInt(b.length), asInt(a.length), 1, a.data,
              asInt(a.stride), b.data, asInt(b.stride), 0, out, asInt(stride));
}

void multiplyTransposed(Rows<double> a, Rows<double> b, double* out, size_t stride) {
  const BlasSection section;
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, asInt(a.count), asInt(b.count), asInt(a.length), 1, a.data,
              asInt(a.stride), b.data, asInt(b.stride), 0, out, asInt(stride));
}

}  // namespace flippa
