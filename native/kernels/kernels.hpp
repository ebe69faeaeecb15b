#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace flippa {

// Signs are stored a word per column for each group of this many rows: bit r is set when row r is negated.
constexpr std::size_t kSignGroup = 32;

// The most trials that the dense kernel advances together.
constexpr std::size_t kSignedProducts = 8;

// How many vectors are interleaved: one per lane of a cache line, and for trials one per bit of a word of signs.
template <class T>
constexpr std::size_t kInterleaved = 64 / sizeof(T);
template <class T>
using SparseSigns = std::conditional_t<sizeof(T) == sizeof(float), std::uint16_t, std::uint8_t>;

// Single-precision sums go on in double after this many terms a lane. Equal terms round the same way each time, so a
// longer run could break the accuracy promised for null values.
constexpr std::size_t kTermsPerSum = 32;

// Set in a sparse index of single precision where the column's sum has reached kTermsPerSum terms.
constexpr std::uint32_t kEndsSum = 0x80000000U;

// The rows whose products the interleaved Gram kernel sums in single precision. It rounds each product once, where a
// product with a vector rounds twice, so its sums may be longer.
constexpr std::size_t kInterleavedGramRows = 2 * kTermsPerSum;

// The side of a tile of the Gram matrices that blocks of rows share.
constexpr std::size_t kGramTile = 32;

// Row-major. Kernels read each row up to the next multiple of 16 columns, and what they find there must be finite.
template <class T>
struct Rows {
  const T* data;
  std::size_t stride;
  std::size_t count;
  std::size_t length;
};

// The key, and the counter words that a batch shares.
struct PhiloxStream {
  std::uint32_t keyLow;
  std::uint32_t keyHigh;
  std::uint32_t trial;
  std::uint32_t round;
};

// One trial's part in `signedNormal`. Sign words and vectors have the matrix's stride.
struct SignedProduct {
  const std::uint32_t* signs;
  const float* vector;
  double* sum;
};

// The same for the coarse kernel, whose vector comes from `roundVector`.
struct CoarseProduct {
  const std::uint32_t* signs;
  const std::int16_t* vector;
  float* sum;
  // What the integers' sums are multiplied by.
  float unit;
};

// Whether a signed kernel prefetches the sign group that follows each of its own in memory.
enum class Fetch : std::uint8_t { Nothing, NextGroup };

template <class T>
struct SparseRows {
  const std::uint32_t* starts;
  const std::uint32_t* indices;
  const T* values;
  std::size_t count;
};

// What missing cells of a row read as: weight * values[j], or zero without `values`.
struct Fill {
  double weight;
  const double* values;
};

// Some rows of a view: rowFactors[i] * cell * columnFactors[j] - the sum over l of left[l][i] * right[l][j].
struct ViewRows {
  const double* rowFactors;
  const double* columnFactors;
  Rows<double> left;
  Rows<double> right;
};

// A sign group of a view of sparse cells, times `factor`. The terms are to be added, and have the factor in them.
struct SparseGroup {
  SparseRows<double> cells;
  const double* rowFactors;
  const double* columnFactors;
  double factor;
  Rows<float> left;
  Rows<float> right;
};

// A step of the Lanczos recurrence for interleaved vectors. The images become the next vectors, and the betas, which
// come in as the last step's, go out as this one's.
template <class T>
struct InterleavedStep {
  std::size_t size;
  const T* before;
  const T* vectors;
  T* images;
  T* alphas;
  T* betas;
};

// A cell's signs are in the line of words, and at the bit, that are the sums of its row's and its column's.
struct SignPlace {
  std::uint32_t word;
  std::uint32_t bit;
};

// Rows of a matrix, times `factor`, with their signs in sixteen trials. The `appended` vectors are further columns,
// which keep their signs.
struct InterleavedPanel {
  Rows<double> cells;
  double factor;
  const std::uint32_t* words;
  const SignPlace* rowSigns;
  const SignPlace* columnSigns;
  Rows<double> appended;
};

// Two strips of kGramTile columns, row by row, and their signs as 1 and -1, by trial and then by run. Run k has the
// rows from starts[k] up to starts[k + 1].
struct BlockGramTile {
  const float* down;
  const float* across;
  const float* downSigns;
  const float* acrossSigns;
  const std::uint32_t* starts;
  std::size_t runs;
  std::size_t trials;
  // The first trial's tile, and the distance to the next one's.
  float* gram;
  std::size_t gramStride;
};

// How many squares reach a cap, and how many are above zero; and the sum of those under the cap.
struct CappedSquares {
  double capped;
  double nonZero;
  double rest;
};

template <class T>
struct TypedKernels {
  // out[r] = row r . vector, whose padding must be zero.
  void (*dotRows)(Rows<T> rows, const T* vector, T* out);
  // out += sum of weights[r] * row r.
  void (*addRows)(Rows<T> rows, const T* weights, T* out);
  // out = rows * factor, negated where `signs`, if given, says of its rows from `first` on. In double precision, `out`
  // may be the rows themselves.
  void (*flipRows)(Rows<double> rows, double factor, const std::uint32_t* signs, std::size_t first, std::size_t stride,
                   T* out);
  // dotRows and addRows for interleaved vectors, with a line for each number. These read no padding, and both add.
  void (*dotAcross)(Rows<T> rows, const T* lines, T* out);
  void (*addAcross)(Rows<T> rows, const T* weights, T* lines);
  void (*lanczosStep)(InterleavedStep<T> step);
};

struct InterleavedKernels {
  // out = the rows times the vectors; and lines += the rows' transpose times the weights.
  void (*gatherRows)(SparseRows<double> rows, const double* lines, double* out);
  void (*scatterRows)(SparseRows<double> rows, const double* weights, double* lines);
  // The same with a word of signs for each value.
  void (*gatherSigned)(SparseRows<float> rows, const std::uint16_t* signs, const float* lines, float* out);
  void (*scatterSigned)(SparseRows<float> rows, const std::uint16_t* signs, const float* weights, float* lines);
  // Word q of counter [blocks[k], rows[k], trials[lane], round] goes to line 4k + q, for sixteen trials.
  void (*philoxByTrial)(PhiloxStream stream, const std::uint32_t* trials, const std::uint32_t* blocks,
                        const std::uint32_t* rows, std::size_t count, std::uint32_t* out);
  // Adds the first `trials` Gram matrices of a panel to `grams`: two lower triangles, packed row by row, of eight
  // trials each. `scratch` has a line for each column in each of kInterleavedGramRows + 1 rows.
  void (*addGram)(const InterleavedPanel& panel, std::size_t trials, float* scratch, double* grams);
  // images = one such symmetric matrix times the vectors.
  void (*multiplyPacked)(const double* lower, std::size_t size, const double* vectors, double* images);
};

// Products in 16-bit integers. All are null on a processor that gains nothing by them.
struct CoarseKernels {
  // The most by which the tiles of `tileRows` may be multiplied before they are rounded, or 0 for zeros.
  float (*scaleOfTiles)(Rows<float> tiles);
  void (*roundTiles)(Rows<float> tiles, float scale, std::int16_t* out);
  // Rounds a padded vector, and returns the scale that it multiplied by.
  float (*roundVector)(const float* vector, std::size_t length, std::int16_t* out);
  // As `signedNormal`, in the products' units.
  void (*signedNormal)(Rows<std::int16_t> rows, const CoarseProduct* products, std::size_t count, Fetch fetch);
  // The same in two steps, for one trial: a flipped copy, and sum += A'A vector for that copy.
  void (*flip)(Rows<std::int16_t> rows, const std::uint32_t* signs, std::int16_t* out);
  void (*normal)(Rows<std::int16_t> rows, const std::int16_t* vector, float* sum);
  // As `addGram`, for the flipped rows. `scratch` has half a sign group of rows.
  void (*addGram)(Rows<std::int16_t> rows, const std::uint32_t* signs, std::int32_t* scratch, float* gram);
};

struct Kernels {
  const char* name;
  // Whether applying a sign in a register costs about as little as the multiplication that follows it.
  bool cheapSigns;
  TypedKernels<float> floats;
  TypedKernels<double> doubles;
  CoarseKernels coarse;
  InterleavedKernels interleaved;
  // Word q of counter [blocks[k], rows[k], trial, round] goes to out[q * stride + k], for k up to a padded count.
  void (*philox)(PhiloxStream stream, const std::uint32_t* blocks, const std::uint32_t* rows, std::size_t count,
                 std::uint32_t* out, std::size_t stride);
  // Transposes 32 words of 32 bits.
  void (*transposeBits)(const std::uint32_t* in, std::uint32_t* out);
  // Bit r of out[j] is the bit of `table` whose number is at row r, column j; for up to 32 rows.
  void (*gatherBits)(Rows<std::uint32_t> numbers, const std::uint32_t* table, std::uint32_t* out);
  // Sets the bits of `mask` in out[k] where words[k] has the given bit set, for k up to a padded count.
  void (*spreadBit)(const std::uint32_t* words, std::size_t count, std::uint32_t bit, std::uint32_t mask,
                    std::uint32_t* out);
  // Adds the rows' Gram matrix to the lower triangle of `gram`, and garbage near it. Both have the rows' stride, and
  // `gram` has as many rows. Sums are single precision within a call, so pass few rows.
  void (*addGram)(Rows<float> rows, double* gram);
  // Writes rows * factor in the layout that `signedNormal` reads, as the rows from `first` on.
  void (*tileRows)(Rows<double> rows, double factor, std::size_t first, std::size_t stride, float* out);
  void (*tileSparse)(SparseGroup group, float* out);
  // sum += A'A vector for each product's signed copy A of the tiled rows, whose count is a multiple of the sign group.
  void (*signedNormal)(Rows<float> rows, const SignedProduct* products, std::size_t count, Fetch fetch);
  // The same for sparse rows, with a word of signs per value, and vectors interleaved by lane. In single precision,
  // `partial` holds what has not yet gone into `sums`.
  void (*sparseNormal)(SparseRows<double> rows, const std::uint8_t* signs, const double* vectors, double* sums);
  void (*sparseNormalSingle)(SparseRows<float> rows, const std::uint16_t* signs, const float* vectors, float* partial,
                             double* sums);
  // out[r] = the squares of row r . weights, whose padding must be zero; and out += sum of weights[r] * those squares.
  void (*dotSquares)(Rows<double> rows, const double* weights, double* out);
  void (*addSquares)(Rows<double> rows, const double* weights, double* out);
  // How many cells exceed the level in magnitude.
  std::size_t (*countAbove)(Rows<double> rows, double level);
  // `out` may be the cells themselves.
  void (*applyView)(Rows<double> cells, ViewRows view, double* out, std::size_t stride);
  // A row as doubles. A byte stands for itself minus `bias`, unless it equals `missing`.
  void (*widenFloats)(const float* cells, std::size_t length, Fill fill, double* out);
  void (*widenBytes)(const std::uint8_t* cells, std::size_t length, int bias, int missing, Fill fill, double* out);
  // out[k] = row i of `left` . row j of `right`, for the k-th stored cell from the first row's, which is at (i, j).
  // Both have rows of `stride` doubles, a multiple of eight.
  void (*lowRankAtCells)(SparseRows<double> rows, const double* left, const double* right, std::size_t stride,
                         double* out);
  // Adds the runs' products, each under its signs, to every trial's tile. `scratch` has a tile for each run.
  void (*addBlockGram)(const BlockGramTile& tile, float* scratch);
  // sums += the part of a symmetric matrix that one strip of such tiles stands for, from the diagonal down, times a
  // vector.
  void (*multiplyStrip)(const float* cells, std::size_t rows, const float* vector, double* sums);
  void (*addCappedSquares)(const double* cells, std::size_t length, double cap, CappedSquares& sums);
  // Lists the places of the cells that are drawn, each with the chance (cell * inverseLevel)^2, and counts them. The
  // cells from 64g + 16q on take the sixteen words from words[q * stride + 16g] on.
  std::size_t (*drawCells)(const double* cells, std::size_t length, const std::uint32_t* words, std::size_t stride,
                           double inverseLevel, std::uint32_t* places);
};

extern const Kernels kPortableKernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;
extern const Kernels kWideKernels;

}  // namespace flippa
