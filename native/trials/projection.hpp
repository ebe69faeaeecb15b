#pragma once

// The projection: a null matrix A becomes P A Q, where P removes the directions L from the long side, and Q those of
// the short side. With B = A'L, its normal matrix is Q (A'A - B B') Q, so the kernels for A'A do nearly all the work.

#include "trials/products.hpp"

namespace flippa {

// Wraps the products of null matrices in those of their projections.
template <class T>
class Projection final : public Products<T> {
 public:
  Projection(std::unique_ptr<Products<T>> inner, const LowRank& bases, const NullSource& source, const Route& route);

  void draw(size_t slot, uint32_t trial) override;
  void multiply(const Array<Product<T>>& products) override;

  // The largest norm of a product before its projection, to which the rounding errors are proportional.
  [[nodiscard]] double largestProduct(size_t slot) const { return slots_[slot].largestProduct; }

 private:
  struct Slot {
    Vectors<double> coupling;
    Buffer<double> projected;
    Buffer<T> vector;
    double largestProduct = 0;
  };

  std::unique_ptr<Products<T>> inner_;
  const LowRank& bases_;
  NullSource source_;
  Keeps keeps_;
  // Made when the coupling first has to be worked out here.
  std::optional<NullMatrix<T>> matrix_;
  Array<Slot> slots_;
  Array<Product<T>> passed_;
};

// The panels of the projection of a null matrix, for LAPACK.
class ProjectedPanels final : public Panels<double> {
 public:
  ProjectedPanels(Shape shape, Panels<double>& matrix, const LowRank& bases);

  // Call it whenever the matrix has changed.
  void update();
  Rows<double> panel(size_t first, size_t count) override;

 private:
  Panels<double>& matrix_;
  const LowRank& bases_;
  Vectors<double> coupling_;
  Vectors<double> rows_;
};

}  // namespace flippa
