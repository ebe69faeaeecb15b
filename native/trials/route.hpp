#pragma once

// The cost model: which way a range of trials runs, and the memory that this takes. It knows only sizes.

#include <cmath>

#include "nulls/null_matrix.hpp"
#include "solvers/spectrum.hpp"
#include "solvers/stopping.hpp"

namespace flippa {

enum class Solver : uint8_t { Svd, Gram, Lanczos };

// Mirrors types/backend.ts, which documents the fields.
struct RouteOptions {
  size_t count = 1;
  Solver solver = Solver::Lanczos;
  bool lean = false;
  size_t batch = 1;
  bool sparse = false;
  bool fast = false;
  size_t thinTo = 0;
};

struct TrialSizes {
  Shape shape;
  Storage storage;
  // Whether the noise differs from the stored cells.
  bool viewed = false;
  // The directions that the projection removes, on the side that has more.
  size_t projected = 0;
  NullKind kind = NullKind::Entries;
  // How many runs of neighbouring rows of the tall form share their signs, and how many of its columns.
  size_t runs = 1;
  size_t shortRuns = 1;
  RouteOptions options;
  bool precise = false;
  // For trials that stop at a bound.
  double steps = INFINITY;
  // Whether the noise may suit coarse products. Only a look at the cells can tell for sure.
  bool roundable = false;

  [[nodiscard]] Digits digits() const { return precise ? Digits::All : (options.fast ? Digits::Few : Digits::Usual); }
};

// The ways to a trial's values. Each but the first two is a way to the products A'A v that Lanczos needs.
enum class RouteKind : uint8_t {
  // LAPACK on the null matrix, or on its Gram matrix.
  Svd,
  Gram,
  // For narrow matrices: forms A'A.
  FormedGram,
  // The same for the narrowest, with a trial in each lane.
  InterleavedGram,
  // The same from products that the trials share, where runs of rows share their signs.
  BlockGram,
  // Writes A out, a panel at a time or whole. It serves shuffles, double precision, and matrices that fit the cache.
  FlippedPanels,
  // Never forms A. One copy in floats serves several trials in each pass, with their signs applied in registers.
  Signed,
  // The same without the copy or the signs, which each pass makes again.
  Streamed,
  // One trial in double precision, four rows at a time. Idle threads share each pass.
  StreamedDoubles,
  // Passes over the stored values alone, for several trials at once.
  Sparse,
  // The same on a sparse stand-in, for few digits.
  Thinned,
  // FormedGram, FlippedPanels, Signed and Streamed with most steps in 16 bits, and the last few in floats.
  CoarseGram,
  CoarseFlipped,
  CoarseSigned,
  CoarseStreamed,
};

struct RouteTraits {
  const char* name;
  // Whether it reads floats in the layout of the signed kernel.
  bool readsTiles;
  bool coarse;
  // Whether each pass makes the cells and the signs again.
  bool streams;
  // Whether a thread's trials start together. Such a route draws its own signs.
  bool batches;
};

RouteTraits traitsOf(RouteKind kind);

struct Route {
  RouteKind kind = RouteKind::Svd;
  bool single = false;
  // Whether the threads share a copy of the noise in doubles.
  bool holdsDoubles = false;
  Keeps keeps = Keeps::Nothing;
  // Trials that a thread runs at once.
  size_t slots = 1;
  size_t thinTo = 0;
  // A rough count of a trial's steps, and time for a thread's slots.
  double steps = 1;
  double seconds = 0;

  [[nodiscard]] RouteTraits traits() const { return traitsOf(kind); }
};

Route chooseRoute(const TrialSizes& sizes);

// The route in double precision on which a trial is run again if single precision was not enough for it.
Route chooseFallback(TrialSizes sizes);

// The most that these trials hold at once, beyond the stored cells, close calls and fallbacks included.
double trialBytes(const TrialSizes& sizes, size_t threads, size_t trials);

}  // namespace flippa
