#pragma once

#include "cells/stored.hpp"
#include "nulls/null_model.hpp"

namespace flippa {

// The generator gives the signs of this many columns at once, so a range of rows to draw is a multiple of it.
constexpr size_t kSignWindow = 128;

// Draws a trial's signs for the tall form of a dense matrix, in the kernels' layout. Threads may share it.
class DenseSigns {
 public:
  DenseSigns(const NullModel& model, Shape shape);

  [[nodiscard]] Shape shape() const { return shape_; }
  // The rows from `begin`, a multiple of kSignWindow, up to `end`.
  void draw(uint32_t trial, size_t begin, size_t end, uint32_t* words) const;

 private:
  // The columns whose keys fall in one word of the generator's output.
  struct KeyWord {
    uint32_t index;
    Array<uint32_t> columns;
  };
  // The rows of one sign group of the tall form that have one key.
  struct KeyRun {
    uint32_t key;
    uint32_t group;
    uint32_t mask;
  };

  void planTall();
  void planWideGroups();
  void planLabels();
  void drawTall(PhiloxStream stream, size_t begin, size_t end, uint32_t* words) const;
  void drawWideEntries(PhiloxStream stream, size_t begin, size_t end, uint32_t* words) const;
  void drawWideGroups(PhiloxStream stream, size_t begin, size_t end, uint32_t* words) const;
  void drawLabels(PhiloxStream stream, size_t begin, size_t end, uint32_t* words) const;

  const NullModel& model_;
  Shape shape_;
  size_t stride_;
  bool groupsColumns_ = false;
  Buffer<uint32_t> rowKeys_;
  Array<KeyWord> keyWords_;
  // For each window of rows, in the order of their keys.
  Array<Array<KeyRun>> keyRuns_;
  // For free labels: the counters in use, and where in their output each cell finds its bit.
  Buffer<uint32_t> labelBlocks_;
  Buffer<uint32_t> labelBits_;
};

// One trial's signs: all of them, drawn once, or else a window of rows at a time, drawn again on every pass.
class TrialSigns {
 public:
  TrialSigns(const DenseSigns& signs, bool whole);

  static size_t bytes(Shape shape, bool whole) { return wordsIn(shape, rowsIn(shape, whole)) * sizeof(uint32_t); }

  void select(uint32_t trial) {
    trial_ = trial;
    begin_ = end_ = 0;
  }
  // The words from the sign group of `row` to the end of its window.
  const uint32_t* from(size_t row);

 private:
  static size_t rowsIn(Shape shape, bool whole) { return whole ? shape.height() : kSignWindow; }
  static size_t wordsIn(Shape shape, size_t rows) { return ceilDiv(rows, kSignGroup) * padded(shape.width()); }

  const DenseSigns* signs_;
  size_t rows_;
  Buffer<uint32_t> words_;
  uint32_t trial_ = 0;
  size_t begin_ = 0;
  size_t end_ = 0;
};

// Sets bit `lane` of each stored value's word to its sign in the trial.
template <class Word>
void drawSparseSigns(const NullModel& model, const Sparse& matrix, uint32_t trial, size_t lane, Word* signs);

}  // namespace flippa
