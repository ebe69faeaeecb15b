#pragma once

#include "solvers/recurrence.hpp"
#include "solvers/stopping.hpp"

namespace flippa {

// The largest eigenvalues of a symmetric operator with none below zero: runs of the recurrence, until a stopping rule
// is met. The caller applies the operator, so that it can advance several of these in one pass over a matrix:
//
//   for (lanczos.start(stream); !lanczos.finished(); lanczos.advance()) multiply(lanczos.vector(), lanczos.image());
//
// One start vector cannot see a repeated value twice, so further runs look in what is orthogonal to the vectors found.
template <class T>
class Lanczos {
 public:
  struct Pair {
    double value;
    Buffer<T> vector;
  };

  Lanczos(size_t size, const StoppingRule& rule);

  // What a run of this many steps holds at most.
  static size_t bytes(size_t size, const StoppingRule& rule, size_t steps);

  // `starts` gives the random start vectors.
  void start(PhiloxStream starts);
  [[nodiscard]] bool finished() const { return stage_ == Stage::Finished; }
  // Both are padded. The vector's padding is zero; the image's may be left with anything.
  [[nodiscard]] const T* vector() const { return recurrence_.vector(); }
  [[nodiscard]] T* image() const { return recurrence_.image(); }
  // Whether the next product may be good to only four digits.
  [[nodiscard]] bool isCoarse() const { return stage_ == Stage::Coarse; }
  void advance();

  // Descending: as many as the rule asks for, or more.
  [[nodiscard]] const Array<Pair>& found() const { return found_; }
  // Under a rule with `bounds`, the value found is a lower bound on the largest, and this is an upper one.
  [[nodiscard]] double upperBound() const { return upperBound_; }
  [[nodiscard]] size_t steps() const { return steps_; }

 private:
  enum class Stage : uint8_t {
    // Coarse products look for the largest value's vector, and exact ones then go on from that.
    Coarse,
    Refining,
    // Exact products look for the largest value alone, or for several values or vectors.
    Largest,
    Several,
    Finished,
  };

  [[nodiscard]] Stage exactStage() const;
  void beginRun(Stage stage);
  // These return a Convergence's excess. If that is at most 1, they have finished or begun another run.
  double endIfDone(const Convergence& state);
  double endWith(Estimate estimate);
  double endCoarse(const Convergence& state);
  double endSeveral(const Convergence& state);
  double lockConverged(const Convergence& state);

  size_t size_;
  StoppingRule rule_;
  Recurrence<T> recurrence_;
  PhiloxStream starts_{};
  uint32_t draws_ = 0;
  Stage stage_ = Stage::Finished;
  // While refining: a level that only the largest value exceeds.
  double overSecond_ = 0;
  Array<Pair> found_;
  double scale_ = 0;
  double upperBound_ = 0;
  size_t steps_ = 0;
  size_t nextCheck_ = 0;
};

}  // namespace flippa
