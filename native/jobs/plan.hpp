#pragma once

#include "trials/route.hpp"

namespace flippa {

// Mirrors Sizes in types/backend.ts, which documents the fields.
struct Sizes {
  TrialSizes route;
  size_t sparseValues = 0;
  bool drops = false;
  size_t threads = 1;
  size_t trials = 0;
  bool bounded = false;
  size_t terms = 0;
  SpectrumRequest spectrum;
};

// Mirrors Plan in types/backend.ts.
struct Plan {
  double bytes;
  bool sharesWork;
  bool iterates;
};

Plan plan(const Sizes& sizes);

}  // namespace flippa
