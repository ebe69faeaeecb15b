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

extern "C" {
void cblas_dgemm(CBLAS_ORDER, CBLAS_TRANSPOSE, CBLAS_TRANSPOSE, int m, int n, int k, double alpha, const double* a,
                 int lda, const double* b, int ldb, double beta, double* c, int ldc) FLIPPA_BLAS_SYMBOL(cblas_dgemm);
void cblas_dsyrk(CBLAS_ORDER, CBLAS_UPLO, CBLAS_TRANSPOSE, int n, int k, double alpha, const double* a, int lda,
                 double beta, double* c, int ldc) FLIPPA_BLAS_SYMBOL(cblas_dsyrk);
void cblas_dsyr2k(CBLAS_ORDER, CBLAS_UPLO, CBLAS_TRANSPOSE, int n, int k, double alpha, const double* a, int lda,
                  const double* b, int ldb, double beta, double* c, int ldc) FLIPPA_BLAS_SYMBOL(cblas_dsyr2k);
void cblas_dsymv(CBLAS_ORDER, CBLAS_UPLO, int n, double alpha, const double* a, int lda, const double* x, int incx,
                 double beta, double* y, int incy) FLIPPA_BLAS_SYMBOL(cblas_dsymv);

#ifndef FLIPPA_ACCELERATE
enum { OPENBLAS_SEQUENTIAL, OPENBLAS_THREAD, OPENBLAS_OPENMP };
int openblas_get_parallel();
char* openblas_get_config();
void openblas_set_num_threads(int threads);
#endif
}
