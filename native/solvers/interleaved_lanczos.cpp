#include "solvers/interleaved_lanczos.hpp"

#include <cmath>

#include "kernels/word_stream.hpp"
#include "solvers/recurrence.hpp"

namespace flippa {

template <class T>
InterleavedLanczos<T>::InterleavedLanczos(size_t size, const StoppingRule& rule, size_t firstCheck, double pace)
    : rule_(rule), firstCheck_(firstCheck), pace_(pace), before_(size), vectors_(size), images_(size) {}

template <class T>
void InterleavedLanczos<T>::start(const PhiloxStream* streams, size_t count) {
  for (const Interleaved<T>* lines : {&before_, &vectors_, &images_}) lines->clear();
  for (size_t lane = 0; lane < runs_.size(); lane++) {
    Run& run = runs_[lane];
    run.tridiagonal.clear();
    run.scale = 0;
    run.nextCheck = firstCheck_;
    run.estimate = {lane < count ? INFINITY : 0, 0, 0};
    if (lane >= count) continue;
    WordStream words(streams[lane], 0, images_.length());
    for (size_t j = 0; j < images_.length(); j++) images_[j][lane] = static_cast<T>(startEntry(words.next()));
  }
  // With zeros for the two last vectors, a step only scales the images to length 1.
  step();
}

template <class T>
bool InterleavedLanczos<T>::finished() const {
  return std::all_of(runs_.begin(), runs_.end(), [](const Run& run) { return run.estimate.isEnough(); });
}

template <class T>
void InterleavedLanczos<T>::step() {
  kernelsFor<T>().lanczosStep({images_.length(), before_[0], vectors_[0], images_[0], alphas_.data(), betas_.data()});
  std::swap(before_, vectors_);
  std::swap(vectors_, images_);
}

template <class T>
void InterleavedLanczos<T>::advance() {
  step();
  for (size_t lane = 0; lane < runs_.size(); lane++) {
    Run& run = runs_[lane];
    if (run.estimate.isEnough()) continue;
    run.tridiagonal.append(alphas_[lane], betas_[lane]);
    run.scale = std::max<double>(run.scale, alphas_[lane]);
    const Convergence state(run.tridiagonal, rule_, images_.length(), run.scale);
    if (!state.isInvariant() && run.tridiagonal.size() < run.nextCheck) continue;
    run.estimate = state.largest();
    if (run.estimate.isEnough()) continue;
    requireProgress(run.tridiagonal, rule_);
    run.nextCheck = run.tridiagonal.size() + stepsToNextCheck(run.estimate.excess, pace_);
  }
}

template class InterleavedLanczos<float>;
template class InterleavedLanczos<double>;

}  // namespace flippa
