#pragma once

#include "cells/passes.hpp"
#include "cells/prepare.hpp"
#include "jobs/trials.hpp"

namespace flippa {

// A job in the pool, and where it leaves its outcome.
template <class Outcome>
struct Submitted {
  std::shared_ptr<Job> job;
  std::shared_ptr<Outcome> outcome;
};

struct Done {};

// One call's data, and the jobs on them. It checks that they come in a safe order, and each job keeps what it uses.
// types/backend.ts documents the methods.
class Dataset {
 public:
  Dataset(Stored stored, size_t threads);

  // Lines must come in order.
  template <class T>
  void write(const T* cells, size_t count, size_t firstLine, bool columnMajor);

  Submitted<Screened> screen(const ScreenRequest& request);
  Submitted<Prepared> prepare(const PrepareRequest& request);
  Submitted<MissingCells> missingCells();
  Submitted<Done> fill(const UserView& change);
  Submitted<Measures> measure(const UserView& view, const UserView& bases);
  Submitted<Balance> balance(const UserView& view, size_t steps, bool fast);
  Submitted<Array<double>> read(const UserView& view, Array<uint32_t> rows, Array<uint32_t> columns, bool markMissing);
  Submitted<Spectrum> spectrum(const UserView& view, SpectrumRequest request);
  void setNoise(const UserView& view, const UserView& bases);
  Submitted<TrialValues> trials(TrialsRequest request);

 private:
  enum class Stage : uint8_t { Copying, Screened, Prepared, Failed };

  // For a job that changes the matrix. `change` returns its outcome, and the stage that this reaches.
  template <class Change>
  auto submitChange(Change change);
  // For a job that reads the prepared matrix, in about this many passes over it.
  template <class Action>
  auto submitReading(double passes, Action action);
  std::shared_ptr<Job> submit(std::unique_ptr<Work> work);
  [[nodiscard]] Stage stage() const;
  [[nodiscard]] Shape preparedShape() const;
  [[nodiscard]] std::shared_ptr<const Viewed> viewed(const UserView& view) const;

  std::shared_ptr<ThreadShare> share_;
  std::shared_ptr<Matrix> matrix_ = std::make_shared<Matrix>();
  std::shared_ptr<Noise> noise_;
  // The last job that changes the matrix, which has the matrix and the stage to itself until it has ended.
  std::shared_ptr<Job> writer_;
  std::shared_ptr<Stage> stage_ = std::make_shared<Stage>(Stage::Copying);
  size_t cellsWritten_ = 0;
  bool columnMajor_ = false;
};

}  // namespace flippa
