#pragma once

// A sparse stand-in for a matrix whose signs are flipped, with the same variances. The idea is Achlioptas and
// McSherry's
// ("Fast computation of low-rank matrix approximations", J. ACM 54, 2007); docs/method.md gives the exact rule.

#include "cells/passes.hpp"
#include "nulls/null_model.hpp"

namespace flippa {

// Compressed rows of the tall form. The values are magnitudes, as every trial draws their signs.
struct Thinned {
  Array<uint32_t> starts;
  Array<uint32_t> indices;
  Array<float> values;

  [[nodiscard]] SparseRows<float> rows(size_t first, size_t count) const {
    return {starts.data() + first, indices.data(), values.data(), count};
  }
};

// About `target` cells of the view, times `factor`. `squares` are the view's own.
Thinned thin(const Viewed& viewed, const Measures& squares, double factor, const NullModel& model, size_t target);

// Writes a word for each value, with its sign in trials[k] as bit k.
void drawThinnedSigns(const Thinned& cells, const NullModel& model, const uint32_t* trials, size_t count,
                      std::uint16_t* signs);

}  // namespace flippa
