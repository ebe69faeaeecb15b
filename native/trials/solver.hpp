#pragma once

#include "solvers/lanczos.hpp"
#include "trials/noise.hpp"
#include "trials/route.hpp"

namespace flippa {

// The trials that one thread runs side by side, each in a slot of its own: a panel source, a null model, a projection
// and a solver.
class TrialSolver {
 public:
  TrialSolver() = default;
  TrialSolver(const TrialSolver&) = delete;
  TrialSolver& operator=(const TrialSolver&) = delete;
  virtual ~TrialSolver() = default;

  virtual void begin(size_t slot, uint32_t trial) = 0;
  // Advances the trials in these slots.
  virtual void step(const Array<size_t>& slots) = 0;
  [[nodiscard]] virtual bool finished(size_t slot) const = 0;
  // The Lanczos steps that a trial has taken.
  [[nodiscard]] virtual size_t steps(size_t slot) const = 0;
  // Writes a finished trial's singular values, or its two bounds, and tells whether their precision was enough.
  virtual bool read(size_t slot, double* values) const = 0;
};

// The rule's levels are for the source, which includes its factor.
std::unique_ptr<TrialSolver> makeSolver(const Route& route, Noise& noise, const NullSource& source,
                                        const StoppingRule& rule);

}  // namespace flippa
