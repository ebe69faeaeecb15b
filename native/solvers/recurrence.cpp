#include "solvers/recurrence.hpp"

#include <cmath>

#include "kernels/dispatch.hpp"
#include "kernels/word_stream.hpp"

namespace flippa {
namespace {

constexpr size_t kFirstRows = 64;

size_t roomFor(size_t size, bool keepsBasis, size_t rows) {
  return std::min(size, keepsBasis ? std::max(kFirstRows, rows + rows / 2) : 2);
}

}  // namespace

template <class T>
Recurrence<T>::Recurrence(size_t size, bool keepsBasis)
    : size_(size), stride_(padded(size)), keepsBasis_(keepsBasis), next_(Buffer<T>::zeros(stride_)) {}

template <class T>
size_t Recurrence<T>::bytes(size_t size, bool keepsBasis, size_t steps) {
  return sizeof(T) * padded(size) * (roomFor(size, keepsBasis, steps) + 1);
}

template <class T>
void Recurrence<T>::lock(const T* vector) {
  reserveRows(rows_ + 1);
  std::copy_n(vector, stride_, row(rows_));
  locked_ = ++rows_;
}

template <class T>
void Recurrence<T>::startAtRandom(PhiloxStream stream, uint32_t& draws) {
  double norm = 0;
  while (norm == 0) {
    WordStream words(stream, draws++, size_);
    for (size_t k = 0; k < size_; k++) next_[k] = static_cast<T>(startEntry(words.next()));
    norm = orthogonalize();
  }
  appendNext(norm);
  tridiagonal_.clear();
}

template <class T>
void Recurrence<T>::restartFrom(const double* weights) {
  next_ = combine(weights);
  rows_ = locked_;
  appendNext(nextNorm());
  tridiagonal_.clear();
}

template <class T>
Buffer<T> Recurrence<T>::combine(const double* weights) {
  auto sum = Buffer<T>::zeros(stride_);
  weights_.assign(weights, weights + (rows_ - locked_));
  kernelsFor<T>().addRows(rows(locked_, weights_.size()), weights_.data(), sum.data());
  return sum;
}

template <class T>
void Recurrence<T>::extend() {
  std::fill(&next_[size_], &next_[stride_], T{});
  T alpha = 0;
  kernelsFor<T>().dotRows(rows(rows_ - 1, 1), next_.data(), &alpha);
  double beta = 0;
  if (!isFull()) {
    const size_t terms = tridiagonal_.size() == 0 ? 1 : 2;
    const std::array<T, 2> recurrence{terms == 2 ? static_cast<T>(-tridiagonal_.beta().back()) : 0, -alpha};
    kernelsFor<T>().addRows(rows(rows_ - terms, terms), &recurrence[2 - terms], next_.data());
    beta = keepsBasis_ ? orthogonalize() : nextNorm();
  }
  tridiagonal_.append(alpha, beta);
}

template <class T>
void Recurrence<T>::advance() {
  if (!keepsBasis_ && rows_ == 2) std::copy_n(row(--rows_), stride_, row(0));
  appendNext(tridiagonal_.beta().back());
}

template <class T>
void Recurrence<T>::reserveRows(size_t count) {
  if (count * stride_ <= basis_.size()) return;
  auto grown = Buffer<T>::uninitialized(roomFor(size_, keepsBasis_, count) * stride_);
  std::copy_n(basis_.data(), rows_ * stride_, grown.data());
  basis_ = std::move(grown);
}

template <class T>
void Recurrence<T>::appendNext(double norm) {
  reserveRows(rows_ + 1);
  T* target = row(rows_++);
  const T* source = next_.data();
  const auto factor = static_cast<T>(1 / norm);
  for (size_t k = 0, end = stride_; k < end; k++) target[k] = source[k] * factor;
}

template <class T>
double Recurrence<T>::nextNorm() const {
  T squares = 0;
  kernelsFor<T>().dotRows({next_.data(), stride_, 1, size_}, next_.data(), &squares);
  return std::sqrt(static_cast<double>(squares));
}

// Takes the basis out of the next vector and returns its norm: 0 if only rounding error is left.
template <class T>
double Recurrence<T>::orthogonalize() {
  weights_.resize(rows_);
  for (int pass = 0; pass < 3; pass++) {
    kernelsFor<T>().dotRows(rows(0, rows_), next_.data(), weights_.data());
    T removed = 0;
    for (T& weight : weights_) {
      removed += weight * weight;
      weight = -weight;
    }
    kernelsFor<T>().addRows(rows(0, rows_), weights_.data(), next_.data());
    const double norm = nextNorm();
    if (norm * norm > removed) return norm;
  }
  return 0;
}

template class Recurrence<float>;
template class Recurrence<double>;

}  // namespace flippa
