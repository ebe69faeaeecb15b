#pragma once

// Where runs of the tall form's rows share their signs, as blocks of linked variants do. With E_b the rows of run b,
// and s_b its sign in each column, a trial's Gram matrix is the sum over b of (s_b s_b') o (E_b' E_b), entry by entry.
// So the products E_b' E_b serve a whole batch of trials, and each of those then costs an addition for each run and
// entry. It is exact, on the same signs.

#include "trials/solver.hpp"

namespace flippa {

// Its steps are shared among the call's threads.
std::unique_ptr<TrialSolver> makeBlockGram(const Route& route, Noise& noise, const NullSource& source,
                                           const StoppingRule& rule);

// Long runs are cut, since their products are summed in floats. These count at most the pieces, and the steps.
size_t blockGramRuns(size_t height, size_t runs);
size_t blockGramSteps(size_t height, size_t runs);

// What a batch holds, but for the Lanczos runs.
size_t blockGramBytes(Shape shape, size_t projected, size_t trials, size_t threads);

}  // namespace flippa
