#pragma once

#include "kernels/kernels.hpp"
#include "solvers/tridiagonal.hpp"

namespace flippa {

// The recurrence of Lanczos ("An iteration method for the solution of the eigenvalue problem of linear differential and
// integral operators", 1950), with full reorthogonalisation and locking as in Parlett, "The Symmetric Eigenvalue
// Problem", chapter 13. It knows nothing of when to stop. The caller applies the operator:
//
//   for (recurrence.startAtRandom(stream); ; recurrence.advance()) {
//     multiply(recurrence.vector(), recurrence.image());
//     recurrence.extend();
//   }
template <class T>
class Recurrence {
 public:
  // Without `keepsBasis` it holds two vectors, and does not reorthogonalise.
  Recurrence(size_t size, bool keepsBasis);

  // What this many steps hold at most.
  static size_t bytes(size_t size, bool keepsBasis, size_t steps);

  // Forgets all vectors, the locked ones too.
  void clear() { rows_ = locked_ = 0; }
  // After `clear` and before a start: the run stays orthogonal to this unit vector.
  void lock(const T* vector);
  // `draws` counts the vectors taken from the stream.
  void startAtRandom(PhiloxStream stream, uint32_t& draws);
  // Starts again from a combination of this run's vectors.
  void restartFrom(const double* weights);

  // Both are padded. The vector's padding is zero; the image's may be left with anything.
  [[nodiscard]] const T* vector() const { return row(rows_ - 1); }
  [[nodiscard]] T* image() const { return next_.data(); }
  // Adds a row to the tridiagonal matrix, from the image.
  void extend();
  // Makes the next vector. The last beta must not be zero.
  void advance();

  [[nodiscard]] const Tridiagonal& tridiagonal() const { return tridiagonal_; }
  // Whether the vectors, with the locked ones, span the whole space.
  [[nodiscard]] bool isFull() const { return rows_ == size_; }
  // A combination of this run's vectors, padded.
  [[nodiscard]] Buffer<T> combine(const double* weights);

 private:
  [[nodiscard]] T* row(size_t index) const { return basis_.data() + index * stride_; }
  [[nodiscard]] Rows<T> rows(size_t first, size_t count) const { return {row(first), stride_, count, size_}; }
  [[nodiscard]] double nextNorm() const;
  void reserveRows(size_t count);
  void appendNext(double norm);
  double orthogonalize();

  size_t size_;
  size_t stride_;
  bool keepsBasis_;
  // The locked vectors, and then this run's.
  Buffer<T> basis_;
  size_t locked_ = 0;
  size_t rows_ = 0;
  Buffer<T> next_;
  Array<T> weights_;
  Tridiagonal tridiagonal_;
};

// An entry of a start vector, uniform in (-1, 1).
inline double startEntry(uint32_t word) { return (static_cast<std::int32_t>(word) + 0.5) * 0x1p-31; }

}  // namespace flippa
