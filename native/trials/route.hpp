#pragma once

// The cost model: which way a range of trials runs, and the memory that this takes. It knows only sizes.

#include <cmath>

#include "nulls/null_matrix.hpp"
#include "solvers/spectrum.hpp"

namespace flippa {

enum class Solver : uint8_t { Svd, Gram, Lanczos };

struct TrialSizes {
  Shape shape;
  Storage storage;
  // Whether the noise differs from the stored cells.
  bool viewed = false;
  // The directions that the projection removes, on the side that has more.
  size_t projected = 0;
  bool permute = false;
  bool labels = false;
  size_t count = 1;
  Solver solver = Solver::Lanczos;
  bool precise = false;
  bool lean = false;
  // For trials that stop at a bound.
  double steps = INFINITY;
  // Whether the noise is known to suit coarse products. Only a look at the cells can tell.
  bool roundable = false;
};

struct Route {
  enum Method : uint8_t {
    // LAPACK on each null matrix, or on its Gram matrix.
    Svd,
    Gram,
    // Lanczos on the Gram matrix, or on panels of the null matrix.
    FormedGram,
    FlippedPanels,
    // Lanczos for several trials at once, with signs applied in registers, on dense or on sparse cells.
    Signed,
    Sparse,
  };

  Method method = Svd;
  bool single = false;
  // Whether the threads share a dense copy of the noise: tiles of floats, or else doubles.
  bool holdsNoise = false;
  // Whether Lanczos takes most of its steps in 16 bits, and the last few as Signed does.
  bool coarse = false;
  Keeps keeps = Keeps::Nothing;
  // Trials that a thread runs at once.
  size_t lanes = 1;
  // A rough count of a trial's Lanczos steps, and time for a thread's lanes.
  double steps = 1;
  double seconds = 0;

  [[nodiscard]] bool readsTiles() const { return method == Signed || coarse; }
  // Whether each pass makes the cells and the signs again.
  [[nodiscard]] bool streams() const {
    return keeps == Keeps::Nothing && (method == Signed || (method == FlippedPanels && !single));
  }
  [[nodiscard]] const char* name() const;
};

Route chooseRoute(const TrialSizes& sizes);

// The route in double precision on which a trial is run again if single precision was not enough for it.
Route chooseFallback(TrialSizes sizes);

// The most that these trials hold at once, beyond the stored cells, close calls and fallbacks included.
double trialBytes(const TrialSizes& sizes, size_t threads, size_t trials);

}  // namespace flippa
