#pragma once

// The part of LAPACKE that the addon calls, over LAPACK's Fortran routines, since Accelerate has no LAPACKE.
// Every platform uses it, so the tests on Linux cover the code that a Mac runs.

#include <cstddef>
#include <type_traits>

// The name of a Fortran routine.
#ifdef FLIPPA_ACCELERATE
#define LAPACK_GLOBAL(lower, upper) lower##$NEWLAPACK
#else
#define LAPACK_GLOBAL(lower, upper) lower##_
#endif

// A type with one value, so that asking for row-major order does not compile.
enum LapackLayout { LAPACK_COL_MAJOR };

namespace flippa::blas {

// Fortran takes every argument by address.
template <class T>
using Address = std::conditional_t<std::is_pointer_v<T>, T, const T*>;

template <class T>
Address<T> addressOf(const T& argument) {
  if constexpr (std::is_pointer_v<T>) {
    return argument;
  } else {
    return &argument;
  }
}

template <class Signature>
struct Routine;

// After the arguments come `info`, and the length of each string. No routine here has more than three strings, and
// the caller removes the arguments, so a routine with fewer ignores the rest.
template <class... Arguments>
struct Routine<void(Arguments...)> {
  using Fortran = void(Address<Arguments>..., int* info, std::size_t, std::size_t, std::size_t);

  template <Fortran* Target>
  static int call(LapackLayout /*layout*/, Arguments... arguments) {
    int info = 0;
    Target(addressOf(arguments)..., &info, 1, 1, 1);
    return info;
  }
};

}  // namespace flippa::blas

// Defines LAPACKE_<name>_work, which returns `info`.
#define FLIPPA_LAPACK(name, ...)                                                          \
  extern "C" flippa::blas::Routine<void(__VA_ARGS__)>::Fortran LAPACK_GLOBAL(name, name); \
  constexpr auto LAPACKE_##name##_work = &flippa::blas::Routine<void(__VA_ARGS__)>::call<LAPACK_GLOBAL(name, name)>

FLIPPA_LAPACK(dgesdd, char jobz, int m, int n, double* a, int lda, double* s, double* u, int ldu, double* vt, int ldvt,
              double* work, int lwork, int* iwork);
FLIPPA_LAPACK(dgesvd, char jobu, char jobvt, int m, int n, double* a, int lda, double* s, double* u, int ldu,
              double* vt, int ldvt, double* work, int lwork);
FLIPPA_LAPACK(dormtr, char side, char uplo, char trans, int m, int n, const double* a, int lda, const double* tau,
              double* c, int ldc, double* work, int lwork);
FLIPPA_LAPACK(dstevr, char jobz, char range, int n, double* d, double* e, double vl, double vu, int il, int iu,
              double abstol, int* m, double* w, double* z, int ldz, int* isuppz, double* work, int lwork, int* iwork,
              int liwork);
FLIPPA_LAPACK(dsyevd, char jobz, char uplo, int n, double* a, int lda, double* w, double* work, int lwork, int* iwork,
              int liwork);
FLIPPA_LAPACK(dsyevr, char jobz, char range, char uplo, int n, double* a, int lda, double vl, double vu, int il, int iu,
              double abstol, int* m, double* w, double* z, int ldz, int* isuppz, double* work, int lwork, int* iwork,
              int liwork);
FLIPPA_LAPACK(dsytrd, char uplo, int n, double* a, int lda, double* d, double* e, double* tau, double* work, int lwork);
