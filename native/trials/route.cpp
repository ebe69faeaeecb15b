#include "trials/route.hpp"

#include "kernels/dispatch.hpp"
#include "solvers/lanczos.hpp"
#include "solvers/lapack.hpp"
#include "solvers/steps.hpp"

namespace flippa {
namespace {

// Costs are per cell, in units of about 1e-11 seconds. They are fitted to `npm run bench -- solvers` on Zen 5.
constexpr double kSecondsPerUnit = 1e-11;
// Forming a Gram matrix: for each of its columns, and for drawing and writing the null matrix.
constexpr double kGramColumnCost = 0.6;
constexpr double kNullMatrixCost = 16;
// A Lanczos step on the Gram matrix, per cell of that, as it does or does not stay in cache.
constexpr double kCachedGramStepCost = 2.5;
constexpr double kGramStepCost = 6;
// A Lanczos step on the null matrix: signed or from cache; or else with each panel flipped again.
constexpr double kFastStepCost = 3.5;
constexpr double kFlippingStepCost = 9;
// In 16 bits: forming a Gram matrix, and a step from cache or signed. These are the costs above, times the ratios of
// the kernels' times on Zen 3. The null matrix is never written out, and its cost is an estimate.
constexpr double kCoarseGramColumnCost = 0.37;
constexpr double kCoarseNullMatrixCost = 6;
constexpr double kCoarseCachedStepCost = 1.6;
constexpr double kCoarseSignedStepCost = 2.1;
// Each row of a step also costs as much as this many cells, to sum its lanes and round its weight. The 16-bit figure is
// from 60 columns on Zen 2, and the other is in proportion to the cells in a vector.
constexpr double kCoarseRowCells = 64;
constexpr double kRowCells = 32;
// A step for all lanes, per stored sparse value.
constexpr double kSparseStepCost = 300;
// LAPACK, for each column.
constexpr double kSvdColumnCost = 20;
constexpr double kDsyevrColumnCost = 4;

// Floats past this many leave a second-level cache of 1 MB.
constexpr size_t kCachedCells = 200'000;

// The same for 16-bit cells, on processors without AVX-512, many of which have 512 kB.
constexpr size_t kCachedCoarseCells = 250'000;

// Narrower or smaller matrices gain nothing from coarse steps, and the values of narrow ones tie more often.
constexpr size_t kLeastCoarseWidth = 16;
constexpr size_t kLeastCoarseCells = 16'000;

// Sparse and compact cells get a dense copy only up to this many. A larger copy would be read from memory on every
// step, which is hardly faster than making its panels again.
constexpr size_t kMostExpandedCells = size_t{1} << 24;

// Panels that are made on every step serve twice the kernel's trials.
constexpr size_t kStreamedLanes = 2 * kSignedProducts;

double stepsOf(const TrialSizes& sizes) {
  return std::clamp(sizes.steps, 1.0, expectedSteps(sizes.shape.width(), sizes.count));
}

bool mayHold(const TrialSizes& sizes) {
  // Free labels have one table for the whole matrix, which a window of rows would have to draw in full.
  if (sizes.permute || sizes.labels) return true;
  return !sizes.lean && (sizes.storage.kind == Storage::Float64 || sizes.shape.cells() <= kMostExpandedCells);
}

Route sparseRoute(const TrialSizes& sizes) {
  Route route{Route::Sparse, !sizes.precise && !sizes.lean};
  route.steps = stepsOf(sizes);
  route.lanes = route.single ? kSparseLanes<float> : kSparseLanes<double>;
  const auto values = static_cast<double>(sizes.storage.values + sizes.shape.height());
  route.seconds = kSecondsPerUnit * kSparseStepCost * stepsOf(sizes) * values;
  return route;
}

// The cost of a trial's steps on its Gram matrix.
double gramStepsCost(const TrialSizes& sizes) {
  const size_t width = sizes.shape.width();
  const double step = width * width > kCachedCells ? kGramStepCost : kCachedGramStepCost;
  return step * stepsOf(sizes) * static_cast<double>(width) / static_cast<double>(sizes.shape.height());
}

// The cost of a trial's steps on the null matrix itself.
double directStepsCost(const TrialSizes& sizes, double stepCost, double rowCells) {
  return stepsOf(sizes) * stepCost * (1 + rowCells / static_cast<double>(sizes.shape.width()));
}

// These pick among the ways to run Lanczos on dense null matrices, and return the cost of a trial.

double chooseCoarse(const TrialSizes& sizes, Route& route) {
  const double formed =
      kCoarseGramColumnCost * static_cast<double>(sizes.shape.width()) + kCoarseNullMatrixCost + gramStepsCost(sizes);
  const bool cached = sizes.shape.cells() <= kCachedCoarseCells;
  const double direct = directStepsCost(sizes, cached ? kCoarseCachedStepCost : kCoarseSignedStepCost, kCoarseRowCells);
  route.method = formed < direct ? Route::FormedGram : (cached ? Route::FlippedPanels : Route::Signed);
  if (route.method == Route::Signed) route.lanes = kSignedProducts;
  return std::min(formed, direct);
}

double chooseLanczos(const TrialSizes& sizes, Route& route) {
  const Shape shape = sizes.shape;
  route.single = !sizes.precise;
  route.steps = stepsOf(sizes);
  const bool maySign = route.single && !sizes.permute;
  route.coarse = maySign && sizes.roundable && sizes.count == 1 && shape.width() >= kLeastCoarseWidth &&
                 shape.cells() >= kLeastCoarseCells && kernels().coarse.signedNormal != nullptr;
  if (route.coarse && route.holdsNoise) return chooseCoarse(sizes, route);
  const double formed = kGramColumnCost * static_cast<double>(shape.width()) + kNullMatrixCost + gramStepsCost(sizes);
  const bool cached = shape.cells() <= kCachedCells;
  const bool signs = maySign && (kernels().cheapSigns || !cached);
  const double direct = directStepsCost(sizes, signs || cached ? kFastStepCost : kFlippingStepCost, kRowCells);
  route.method = formed < direct ? Route::FormedGram : (signs ? Route::Signed : Route::FlippedPanels);
  if (route.method == Route::FlippedPanels && cached) route.keeps = Keeps::Cells;
  if (route.method == Route::Signed) route.lanes = route.holdsNoise || sizes.lean ? kSignedProducts : kStreamedLanes;
  route.coarse &= route.method == Route::Signed;
  return std::min(formed, direct);
}

double sharedBytes(const TrialSizes& sizes, const Route& route) {
  const Shape shape = sizes.shape;
  // A key for each row and column, in a map while they are planned; or the bit of each cell.
  double bytes = 24.0 * static_cast<double>(shape.rows + shape.columns) +
                 (sizes.labels ? 12.0 * static_cast<double>(shape.cells()) : 0);
  if (route.method == Route::Sparse && route.single) bytes += 8.0 * static_cast<double>(sizes.storage.values);
  if (!route.holdsNoise) return bytes;
  const auto tiles = static_cast<double>(sizeof(float) * roundUp(shape.height(), kSignGroup) * padded(shape.width()));
  if (route.coarse) bytes += tiles / 2;
  return bytes + (route.readsTiles() ? tiles : sizeof(double) * static_cast<double>(shape.cells()));
}

template <class T>
double laneBytes(const TrialSizes& sizes, const Route& route) {
  const size_t width = sizes.shape.width();
  StoppingRule rule;
  rule.count = sizes.count;
  rule.precise = sizes.precise;
  // Only sparse cells are known never to be trusted with the residual rule.
  rule.trustedUpTo = route.method == Route::Sparse ? 0 : 1;
  size_t bytes = sizeof(double) * padded(width) * (5 + sizes.projected + (route.coarse && route.streams() ? 1 : 0));
  if (route.method >= Route::FormedGram) bytes += Lanczos<T>::bytes(width, rule, mostSteps(width, sizes.count));
  if (route.readsTiles()) bytes += TrialSigns::bytes(sizes.shape, route.holdsNoise);
  return static_cast<double>(bytes);
}

template <class T>
double threadBytes(const TrialSizes& sizes, const Route& route) {
  const Shape shape = sizes.shape;
  if (route.method == Route::Sparse)
    return static_cast<double>(sizeof(SparseSigns<T>) * sizes.storage.values + 256 * shape.width());
  auto bytes = static_cast<double>(NullMatrix<T>::bytes(shape, route.readsTiles() ? Keeps::Nothing : route.keeps));
  if (route.coarse && route.method == Route::FlippedPanels)
    bytes += static_cast<double>(sizeof(int16_t) * roundUp(shape.height(), kSignGroup) * padded(shape.width()));
  const auto gram = static_cast<double>(Gram::bytes(shape.width()));
  const auto panel =
      static_cast<double>(sizeof(double) * std::min(kSignWindow, shape.height()) * padded(shape.width()));
  if (route.method == Route::Svd)
    return bytes + panel + sizeof(double) * static_cast<double>(shape.cells() + 80 * shape.width());
  if (route.method == Route::Gram) return bytes + panel + gram;
  if (route.method == Route::FormedGram) return bytes + (route.single ? 1.5 : 1) * gram;
  return bytes + panel / 2;
}

double workingBytes(const TrialSizes& sizes, const Route& route, size_t threads, size_t trials) {
  const auto workers = static_cast<double>(std::min(threads, trials));
  const auto lanes = static_cast<double>(std::min(threads * route.lanes, trials));
  return route.single ? workers * threadBytes<float>(sizes, route) + lanes * laneBytes<float>(sizes, route)
                      : workers * threadBytes<double>(sizes, route) + lanes * laneBytes<double>(sizes, route);
}

}  // namespace

const char* Route::name() const {
  constexpr const char* kNames[] = {"SVD", "Gram", "formed Gram", "flipped panels", "signed", "sparse"};
  if (method == Signed && !holdsNoise) return "signed, streamed";
  return method == Sparse && !single ? "sparse, double" : kNames[method];
}

Route chooseRoute(const TrialSizes& sizes) {
  const bool staysSparse =
      sizes.storage.kind == Storage::Sparse && !sizes.viewed && sizes.projected == 0 && !sizes.permute;
  if (staysSparse && sizes.solver == Solver::Lanczos) return sparseRoute(sizes);
  Route route{sizes.solver == Solver::Svd ? Route::Svd : Route::Gram};
  route.holdsNoise = mayHold(sizes);
  route.keeps = sizes.permute ? Keeps::Cells : (route.holdsNoise ? Keeps::Signs : Keeps::Nothing);
  const double cost = sizes.solver == Solver::Lanczos
                          ? chooseLanczos(sizes, route)
                          : static_cast<double>(sizes.shape.width()) *
                                (sizes.solver == Solver::Svd ? kSvdColumnCost : kDsyevrColumnCost);
  route.seconds = kSecondsPerUnit * cost * static_cast<double>(route.lanes * sizes.shape.cells());
  // Doubles that are stored as they are need no copy, and nor do the few trials that are run precisely.
  const bool needsCopy = sizes.viewed || sizes.storage.kind != Storage::Float64;
  if (!route.readsTiles()) route.holdsNoise &= needsCopy && (sizes.permute || (!sizes.precise && !sizes.lean));
  return route;
}

Route chooseFallback(TrialSizes sizes) {
  sizes.precise = true;
  Route route = chooseRoute(sizes);
  route.lanes = 1;
  return route;
}

double trialBytes(const TrialSizes& sizes, size_t threads, size_t trials) {
  if (trials == 0) return 0;
  double bytes = 0;
  for (const bool roundable : {false, true}) {
    TrialSizes seen = sizes;
    seen.roundable = roundable;
    const Route route = chooseRoute(seen);
    bytes = std::max(bytes, sharedBytes(sizes, route) + workingBytes(sizes, route, threads, trials));
  }
  if (sizes.solver != Solver::Lanczos) return bytes;
  TrialSizes precise = sizes;
  precise.precise = true;
  return bytes + workingBytes(precise, chooseFallback(sizes), threads, trials);
}

}  // namespace flippa
