#pragma once

#include "kernels/word_stream.hpp"

namespace flippa {

// These two mirror NullKind of types/backend.ts, and lib/core/statistics/null-traits.ts.

enum class NullKind : uint8_t { Entries, Grid, Labels, Shuffles };

struct NullTraits {
  // Whether it flips signs, which kernels can apply as they go. Otherwise each trial needs a whole copy of the cells.
  bool flips;
  // Whether a sign follows from a key of the row and a key of the column. Only then can it be drawn for a few rows.
  bool keyed;
  // Whether the model holds a number for each cell.
  bool labelsCells;
};

constexpr NullTraits traitsOf(NullKind kind) {
  constexpr NullTraits kTraits[] = {
      {true, true, false}, {true, true, false}, {true, false, true}, {false, false, false}};
  return kTraits[static_cast<size_t>(kind)];
}

// How trials draw their matrices. A side without groups has a key for each row or column.
struct NullModel {
  uint64_t seed = 0;
  uint32_t round = 0;
  NullKind kind = NullKind::Entries;
  Array<uint32_t> rowGroups, columnGroups, labels;

  [[nodiscard]] PhiloxStream stream(uint32_t trial, StreamUse use) const {
    return {static_cast<uint32_t>(seed), static_cast<uint32_t>(seed >> 32), trial, round | use};
  }
  [[nodiscard]] uint32_t rowKey(size_t row) const {
    return rowGroups.empty() ? static_cast<uint32_t>(row) : rowGroups[row];
  }
  [[nodiscard]] uint32_t columnKey(size_t column) const {
    return columnGroups.empty() ? static_cast<uint32_t>(column) : columnGroups[column];
  }
};

}  // namespace flippa
