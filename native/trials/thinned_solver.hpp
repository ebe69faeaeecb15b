#pragma once

#include "trials/solver.hpp"

namespace flippa {

// Lanczos on sixteen flipped copies of the noise's thinned stand-in, one in each lane.
std::unique_ptr<TrialSolver> makeThinnedSolver(Noise& noise, const NullSource& source, const StoppingRule& rule,
                                               size_t target);

// What one thread holds.
size_t thinnedSolverBytes(Shape shape, size_t projected, size_t target);

}  // namespace flippa
