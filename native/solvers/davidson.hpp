#pragma once

#include <functional>
#include <optional>

#include "support/interleaved.hpp"

namespace flippa {

// Which of the leading eigenvectors are wanted: at least `least` and at most `most`, and between those all whose value
// exceeds `floor`, with the next one.
struct WantedVectors {
  size_t least;
  size_t most;
  double floor;
  // Whether values within 2e-3 will do, in place of ten digits and more.
  bool rough;
};

// Writes the operator times each of the vectors.
using BlockOperator = std::function<void(const Interleaved<double>& vectors, const Interleaved<double>& images)>;

// The leading eigenvectors of a symmetric operator with no value below zero, from guesses at some of them, if there are
// any. Nothing where a block method cannot be sure of them, as when more values tie than a block has vectors.
std::optional<Vectors<double>> davidson(size_t size, WantedVectors wanted, const Array<double>& guesses,
                                        const BlockOperator& multiply);

// The most vectors that it holds in its basis, which must be well under the size; and its bytes.
size_t davidsonBasis(size_t most);
size_t davidsonBytes(size_t size, size_t most);

}  // namespace flippa
