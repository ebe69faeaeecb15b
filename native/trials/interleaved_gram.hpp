#pragma once

// For narrow matrices, on which sums across a vector's lanes would be much of the work: each lane has a trial of its
// own, from the signs to the Gram matrix and through Lanczos. Products are in floats, and all else is in doubles.

#include "trials/solver.hpp"

namespace flippa {

std::unique_ptr<TrialSolver> makeInterleavedGram(Noise& noise, const NullSource& source, const StoppingRule& rule);

// What one thread holds.
size_t interleavedGramBytes(size_t width, size_t projected);

}  // namespace flippa
