#pragma once

// The part of CBLAS that the addon calls, for OpenBLAS and Accelerate alike, so that a build needs no header of either.

// Accelerate keeps the plain names for an interface from 2009. The present one came with macOS 13.3.
#ifdef FLIPPA_ACCELERATE
#define FLIPPA_BLAS_SYMBOL(name) __asm__("_" #name "$NEWLAPACK")
#else
#define FLIPPA_BLAS_SYMBOL(name)
#endif

enum CBLAS_ORDER { CblasRowMajor = 101, CblasColMajor };
enum CBLAS_TRANSPOSE { CblasNoTrans = 111, CblasTrans };
enum CBLAS_UPLO { CblasUpper = 121, CblasLower };
enum CBLAS_DIAG { CblasNonUnit = 131, CblasUnit };
enum CBLAS_SIDE { CblasLeft = 141, CblasRight };

namespace flippa::blas {

template <class T>
using Gemm = void(CBLAS_ORDER, CBLAS_TRANSPOSE, CBLAS_TRANSPOSE, int m, int n, int k, T alpha, const T* a, int lda,
                  const T* b, int ldb, T beta, T* c, int ldc);
template <class T>
using Syrk = void(CBLAS_ORDER, CBLAS_UPLO, CBLAS_TRANSPOSE, int n, int k, T alpha, const T* a, int lda, T beta, T* c,
                  int ldc);

}  // namespace flippa::blas

extern "C" {
flippa::blas::Gemm<float> cblas_sgemm FLIPPA_BLAS_SYMBOL(cblas_sgemm);
flippa::blas::Gemm<double> cblas_dgemm FLIPPA_BLAS_SYMBOL(cblas_dgemm);
flippa::blas::Syrk<float> cblas_ssyrk FLIPPA_BLAS_SYMBOL(cblas_ssyrk);
flippa::blas::Syrk<double> cblas_dsyrk FLIPPA_BLAS_SYMBOL(cblas_dsyrk);
void cblas_dsyr2k(CBLAS_ORDER, CBLAS_UPLO, CBLAS_TRANSPOSE, int n, int k, double alpha, const double* a, int lda,
                  const double* b, int ldb, double beta, double* c, int ldc) FLIPPA_BLAS_SYMBOL(cblas_dsyr2k);
void cblas_dsymv(CBLAS_ORDER, CBLAS_UPLO, int n, double alpha, const double* a, int lda, const double* x, int incx,
                 double beta, double* y, int incy) FLIPPA_BLAS_SYMBOL(cblas_dsymv);
void cblas_dtrsm(CBLAS_ORDER, CBLAS_SIDE, CBLAS_UPLO, CBLAS_TRANSPOSE, CBLAS_DIAG, int m, int n, double alpha,
                 const double* a, int lda, double* b, int ldb) FLIPPA_BLAS_SYMBOL(cblas_dtrsm);

#ifndef FLIPPA_ACCELERATE
enum { OPENBLAS_SEQUENTIAL, OPENBLAS_THREAD, OPENBLAS_OPENMP };
int openblas_get_parallel();
char* openblas_get_config();
void openblas_set_num_threads(int threads);
#endif
}
