#pragma once

#include "nulls/null_matrix.hpp"
#include "trials/noise.hpp"
#include "trials/route.hpp"

namespace flippa {

// One slot's part in a pass. The vector is padded with zeros, and the sum has room for padding.
template <class T>
struct Product {
  size_t slot;
  const T* vector;
  double* sum;
  // Whether four digits will do.
  bool coarse = false;
};

// A'A for null matrices A, in precision T. Each slot holds one trial's, and a pass serves them all.
template <class T>
class Products {
 public:
  Products() = default;
  Products(const Products&) = delete;
  Products& operator=(const Products&) = delete;
  virtual ~Products() = default;

  virtual void draw(size_t slot, uint32_t trial) = 0;
  // Writes the projection's B for the trial last drawn, if it came with the products, and tells whether it did.
  virtual bool readCoupling(const Vectors<double>& /*coupling*/) { return false; }
  // Adds A'A vector to each sum.
  virtual void multiply(const Array<Product<T>>& products) = 0;
};

// For one of the Lanczos routes. The source is the noise, or its held copy, under a null model.
template <class T>
std::unique_ptr<Products<T>> makeProducts(const Route& route, Noise& noise, const NullSource& source);

// About this many cells, or stored values, pass between checkpoints.
constexpr size_t kCellsPerCheckpoint = 200'000;

// Makes a whole symmetric matrix of floats from a lower triangle, which may be its own. Rows are padded.
template <class T>
void mirrorLower(const T* lower, size_t size, float* out) {
  const size_t stride = padded(size);
  for (size_t top = 0; top < size; top += kPadding) {
    const size_t bottom = std::min(size, top + kPadding);
    for (size_t j = 0; j < bottom; j++) {
      for (size_t i = std::max(top, j); i < bottom; i++)
        out[j * stride + i] = out[i * stride + j] = static_cast<float>(lower[i * stride + j]);
    }
  }
}

// Rows that are summed in single precision before the sums go on in double.
constexpr size_t kSummedRows = kTermsPerSum;

// sum += the rows of a panel, each times its weight. `scratch` is as long as a padded row.
template <class T>
void addWeightedRows(Rows<T> panel, const T* weights, const Buffer<T>& scratch, double* sum);

}  // namespace flippa
