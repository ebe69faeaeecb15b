#pragma once

#include <array>

#include "solvers/stopping.hpp"
#include "support/interleaved.hpp"

namespace flippa {

// Lanczos for the largest eigenvalue of several operators in step, one in each lane. It keeps no basis: lost
// orthogonality only repeats converged values, and leaves the largest and its proof as they are (Paige, "Accuracy and
// effectiveness of the Lanczos algorithm for the symmetric eigenproblem", 1980). In floats it is good for few digits
// only. A lane's outcome never depends on the others.
template <class T>
class InterleavedLanczos {
 public:
  // No run is checked before `firstCheck` steps. Later checks are as stepsToNextCheck has them for this `pace`.
  InterleavedLanczos(size_t size, const StoppingRule& rule, size_t firstCheck, double pace);

  static size_t bytes(size_t size) { return 3 * sizeof(T) * kInterleaved<T> * size; }

  // Starts the first `count` lanes, each from its stream.
  void start(const PhiloxStream* streams, size_t count);
  [[nodiscard]] bool finished() const;
  [[nodiscard]] const Interleaved<T>& vectors() const { return vectors_; }
  [[nodiscard]] const Interleaved<T>& images() const { return images_; }
  void advance();

  [[nodiscard]] bool finished(size_t lane) const { return runs_[lane].estimate.isEnough(); }
  [[nodiscard]] const Estimate& estimate(size_t lane) const { return runs_[lane].estimate; }
  [[nodiscard]] size_t steps(size_t lane) const { return runs_[lane].tridiagonal.size(); }

 private:
  struct Run {
    Tridiagonal tridiagonal;
    double scale = 0;
    size_t nextCheck = 0;
    Estimate estimate{0, 0, 0};
  };

  void step();

  StoppingRule rule_;
  size_t firstCheck_;
  double pace_;
  Interleaved<T> before_, vectors_, images_;
  std::array<T, kInterleaved<T>> alphas_{}, betas_{};
  std::array<Run, kInterleaved<T>> runs_;
};

}  // namespace flippa
