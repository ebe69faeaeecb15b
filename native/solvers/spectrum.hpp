#pragma once

#include "cells/panels.hpp"

namespace flippa {

// These mirror types/backend.ts, which documents the fields.

struct SpectrumRequest {
  size_t count = 1;
  bool vectors = false;
  bool svd = false;
  bool alone = false;
  bool separated = false;
  double above = 0;
  size_t least = 1;
  bool fast = false;
  Array<double> start;
};

struct Spectrum {
  Array<double> values, left, right;
};

// How many cells are stored, and in what form.
struct Storage {
  enum Kind : uint8_t { Float64, Float32, Bytes, Sparse } kind = Float64;
  size_t values = 0;

  [[nodiscard]] size_t bytes() const {
    return values * (kind == Sparse ? 12 : (kind == Float64 ? 8 : (kind == Float32 ? 4 : 1)));
  }
};

Storage storageOf(const Matrix& matrix);

// The leading values of a view, to double precision's accuracy unless they are asked for `fast`.
Spectrum spectrum(const Viewed& viewed, const SpectrumRequest& request);

// Whether `spectrum` would take each value from passes over the cells.
bool spectrumIterates(Shape shape, Storage storage, const SpectrumRequest& request);

// The most that `spectrum` holds, its outcome included, for a matrix with at most this many stored values.
double spectrumBytes(Shape shape, Storage storage, const SpectrumRequest& request);

}  // namespace flippa
