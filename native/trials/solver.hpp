#pragma once

#include "solvers/lanczos.hpp"
#include "trials/products.hpp"

namespace flippa {

// Single precision works on squares, so it keeps its promise only for singular values down to a quarter of the
// largest, and for a projection that leaves at least half of the norm of what it is given.
constexpr double kSingleRange = 1.0 / 16;
constexpr double kSingleCancellation = 1.0 / 4;

// The trials that one thread runs side by side, each in a slot of its own: a panel source, a null model, a projection
// and a solver.
class TrialSolver {
 public:
  TrialSolver() = default;
  TrialSolver(const TrialSolver&) = delete;
  TrialSolver& operator=(const TrialSolver&) = delete;
  virtual ~TrialSolver() = default;

  // On a route whose trials start together, the slots of a batch are begun in order, from the first.
  virtual void begin(size_t slot, uint32_t trial) = 0;
  // Advances the trials in these slots.
  virtual void step(const Array<size_t>& slots) = 0;
  [[nodiscard]] virtual bool finished(size_t slot) const = 0;
  // The Lanczos steps that a trial has taken.
  [[nodiscard]] virtual size_t steps(size_t slot) const = 0;
  // Writes a finished trial's singular values, or its two bounds, and tells whether their precision was enough.
  virtual bool read(size_t slot, double* values) const = 0;

  // Runs one trial to its end, in the first slot.
  void runAlone(uint32_t trial);
};

// Writes the singular value that an estimate stands for, or its two bounds.
void writeEstimate(Estimate estimate, double factor, bool bounds, double* values);

// Lanczos on the given products, and their projection.
template <class T>
std::unique_ptr<TrialSolver> makeLanczosSolver(std::unique_ptr<Products<T>> products, const Route& route, Noise& noise,
                                               const NullSource& source, const StoppingRule& rule);

// The rule's levels are for the source, which includes its factor.
std::unique_ptr<TrialSolver> makeSolver(const Route& route, Noise& noise, const NullSource& source,
                                        const StoppingRule& rule);

}  // namespace flippa
