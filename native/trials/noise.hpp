#pragma once

#include <mutex>
#include <optional>

#include "trials/thinning.hpp"
#include "trials/tiles.hpp"

namespace flippa {

// A value that the first thread to ask for it makes. If that thread is cancelled, the next one tries.
// Threads that wait for it cannot help, so a job asks for its values while it still runs on one thread.
template <class T>
class MadeOnce {
 public:
  template <class Make>
  const T& get(Make make) {
    const std::lock_guard lock(mutex_);
    if (!value_) value_.emplace(make());
    return *value_;
  }

 private:
  std::mutex mutex_;
  std::optional<T> value_;
};

// Sparse cells times a factor, with the marks that the single-precision kernel reads.
struct SparseSingles {
  Buffer<uint32_t> indices;
  Buffer<float> values;
};

// The tiles in 16 bits, times `scale`.
struct CoarseTiles {
  Buffer<int16_t> cells;
  double scale = 0;
};

// For tiles that are rounded to 16 bits as they are made: the scale of each sign group, or 0 if it stays in floats.
struct GroupScales {
  Array<float> scales;
  // How many times as coarse as the held tiles the coarsest group is, and at least 1. It is 0 if none is rounded.
  double coarseness = 0;
};

// What the trials of one round draw from, and the forms of it that their routes share.
class Noise {
 public:
  Noise(Viewed viewed, LowRank removed) : cells(std::move(viewed)), bases(std::move(removed)) {}

  const Viewed cells;
  // The orthonormal directions that the projection removes from each side.
  const LowRank bases;

  [[nodiscard]] size_t projected() const { return std::max(bases.longSide.count(), bases.shortSide.count()); }

  // A power of two that brings the norm to about 1, well inside single precision's range. The copies in floats have it.
  double factor();
  // The largest eigenvalue of A'A up to which a small residual can be trusted: 0 if it never can.
  double trustedLevel(bool fewDigits);
  const Viewed& held();
  const Buffer<float>& tiles();
  // Empty where large cells leave the others too few bits, or where many zeros could make values tie exactly.
  const CoarseTiles& coarseTiles();
  const GroupScales& groupScales();
  // Null where tiles have to be made in double precision.
  const SingleTerms* singleTerms();
  const SparseSingles& sparseSingles();
  // The stand-in for the round of the first model that asks for it.
  const Thinned& thinned(const NullModel& model, size_t target);

 private:
  struct Squares {
    Measures lines;
    double total;
    // Whether no row or column stands out by its sum of squares.
    bool even;
    // That of the longest row or column.
    double most;
  };

  const Squares& squares();
  // Whether few cells are near zero, so that every part of the matrix is coupled to every other.
  bool isFilled();
  // The root mean square of the tiles.
  double typicalTile();

  MadeOnce<Squares> squares_;
  MadeOnce<bool> filled_;
  MadeOnce<Viewed> held_;
  MadeOnce<Buffer<float>> tiles_;
  MadeOnce<CoarseTiles> coarseTiles_;
  MadeOnce<GroupScales> groupScales_;
  MadeOnce<std::optional<SingleTerms>> singleTerms_;
  MadeOnce<SparseSingles> sparseSingles_;
  MadeOnce<Thinned> thinned_;
};

}  // namespace flippa
