#pragma once

// The Gram matrices of a narrow matrix's flipped copies, with one trial in each lane.

#include "kernels/random.hpp"

namespace flippa {
namespace {

// The side of the square of sums that stays in registers, beside one of its rows.
constexpr size_t kGramSide = kRegisters == 32 ? 5 : 3;
// Off the diagonal, sixteen registers have room for one more column.
constexpr size_t kGramWidth = kRegisters == 32 ? 5 : 4;

// In floats. The spare vector keeps the columns from sharing a set of the cache.
constexpr size_t kFlippedColumn = (kInterleavedGramRows + 1) * kLanes<float>;

void philoxByTrial(PhiloxStream stream, const uint32_t* trials, const uint32_t* blocks, const uint32_t* rows,
                   size_t count, uint32_t* out) {
  for (size_t k = 0; k < count; k++) {
    for (size_t lane = 0; lane < kInterleaved<float>; lane += kLanes<uint32_t>) {
      Longs even[4] = {Longs{} + blocks[k], Longs{} + rows[k], Longs(load(trials + lane)), Longs{} + stream.round};
      Longs odd[4] = {even[0], even[1], even[2] >> 32, even[3]};
      storePhilox(stream, even, odd, out + 4 * k * kInterleaved<float> + lane, kInterleaved<float>);
    }
  }
}

// Writes the panel's columns, and then the appended ones, for the trials from `lane` on.
void flipColumns(const InterleavedPanel& panel, size_t lane, float* out) {
  const Rows<double> cells = panel.cells;
  const auto factor = static_cast<float>(panel.factor);
  const SignPlace* columns = panel.columnSigns;
  for (size_t i = 0; i < cells.count; i++) {
    const uint32_t* words = panel.words + panel.rowSigns[i].word * kInterleaved<float> + lane;
    const uint32_t shift = 31 - panel.rowSigns[i].bit;
    float* place = out + i * kLanes<float>;
    for (size_t left = 0; left < cells.length; left += kLanes<float>) {
      float row[kLanes<float>];
      store(row, loadNarrowed(cells.data + i * cells.stride + left) * factor);
      for (size_t j = left, end = least(cells.length, left + kLanes<float>); j < end; j++, place += kFlippedColumn) {
        const Words bits = load(words + columns[j].word * kInterleaved<float>) << (Words{} + (shift - columns[j].bit));
        store(place, flip(row[j - left] - Floats{}, bits));
      }
    }
  }
  out += cells.length * kFlippedColumn;
  for (size_t l = 0; l < panel.appended.count; l++, out += kFlippedColumn) {
    for (size_t i = 0; i < cells.count; i++)
      store(out + i * kLanes<float>, static_cast<float>(panel.appended.data[l * panel.appended.stride + i]) - Floats{});
  }
}

// Where a vector of sums goes: doubles come eight trials to a line, so sixteen trials have two packed matrices.
struct PackedLanes {
  double* low;
  double* high;

  FLIPPA_INLINE void add(size_t j, size_t k, Floats sums) const {
    constexpr size_t kHalf = kLanes<double>;
    const size_t at = (j * (j + 1) / 2 + k) * kInterleaved<double>;
    store(low + at, load(low + at) + widen(shuffle<From<0>>(sums, sums, CountUp<kHalf>{})));
    store(high + at, load(high + at) + widen(shuffle<From<kHalf>>(sums, sums, CountUp<kHalf>{})));
  }
};

// The products of `Height` columns from `top` with `Width` columns from `left`, or on the diagonal with each other.
template <size_t Height, size_t Width, bool Diagonal = false>
FLIPPA_NOINLINE void interleavedTile(const float* columns, size_t rows, size_t top, size_t left, PackedLanes gram) {
  Floats sums[Height][Width] = {};
  for (size_t at = 0; at < rows * kLanes<float>; at += kLanes<float>) {
    Floats down[Height];
    FLIPPA_UNROLL
    for (size_t r = 0; r < Height; r++) down[r] = load(columns + (top + r) * kFlippedColumn + at);
    FLIPPA_UNROLL
    for (size_t c = 0; c < Width; c++) {
      const Floats across = Diagonal ? down[least(c, Height - 1)] : load(columns + (left + c) * kFlippedColumn + at);
      FLIPPA_UNROLL
      for (size_t r = Diagonal ? c : 0; r < Height; r++) sums[r][c] += down[r] * across;
    }
  }
  FLIPPA_UNROLL
  for (size_t r = 0; r < Height; r++) {
    FLIPPA_UNROLL
    for (size_t c = 0; c < (Diagonal ? r + 1 : Width); c++) gram.add(top + r, left + c, sums[r][c]);
  }
}

template <size_t Height = kGramSide>
void interleavedTiles(const float* columns, size_t rows, size_t top, size_t height, PackedLanes gram) {
  if constexpr (Height > 1) {
    if (height < Height) return interleavedTiles<Height - 1>(columns, rows, top, height, gram);
  }
  // The columns before `top` are a multiple of the side, so wider tiles come that many at a time.
  const size_t wide = top / (kGramSide * kGramWidth) * (kGramSide * kGramWidth);
  for (size_t left = 0; left < wide; left += kGramWidth)
    interleavedTile<Height, kGramWidth>(columns, rows, top, left, gram);
  for (size_t left = wide; left < top; left += kGramSide)
    interleavedTile<Height, kGramSide>(columns, rows, top, left, gram);
  interleavedTile<Height, Height, true>(columns, rows, top, top, gram);
}

void addInterleavedGram(const InterleavedPanel& panel, size_t trials, float* scratch, double* grams) {
  const size_t size = panel.cells.length + panel.appended.count;
  const auto packedFrom = [&](size_t lane) {
    return grams + lane / kInterleaved<double> * (size * (size + 1) / 2) * kInterleaved<double> +
           lane % kInterleaved<double>;
  };
  for (size_t lane = 0; lane < trials; lane += kLanes<float>) {
    flipColumns(panel, lane, scratch);
    const PackedLanes gram{packedFrom(lane), packedFrom(lane + kLanes<double>)};
    for (size_t top = 0; top < size; top += kGramSide)
      interleavedTiles(scratch, panel.cells.count, top, least(kGramSide, size - top), gram);
  }
}

}  // namespace
}  // namespace flippa
