#include "trials/route.hpp"

#include "kernels/dispatch.hpp"
#include "solvers/lanczos.hpp"
#include "solvers/lapack.hpp"
#include "solvers/steps.hpp"
#include "trials/block_gram.hpp"
#include "trials/interleaved_gram.hpp"
#include "trials/thinned_solver.hpp"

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
// A step for all slots, per stored sparse value.
constexpr double kSparseStepCost = 300;
constexpr double kThinnedStepCost = 150;
// With a trial in each lane: forming a Gram matrix, for each of its columns and for the signs.
constexpr double kInterleavedColumnCost = 0.45;
constexpr double kInterleavedSignCost = 3;
// From shared products: a product, and adding one run's to a trial's Gram matrix, per entry of that; and packing a
// cell.
constexpr double kSharedProductCost = 1.4;
constexpr double kSignedSumCost = 3.2;
constexpr double kPackingCost = 120;
// A pass that makes its cells and signs again takes about this many times as long.
constexpr double kStreamingRatio = 2;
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

// Sixteen Gram matrices of this size fill a second-level cache of 512 kB.
constexpr size_t kMostInterleavedSize = 90;

// Smaller matrices do not repay the sharing of their steps among threads.
constexpr size_t kLeastBlockGramCells = 200'000;
// With fewer signs, long sums of equal terms could lose too many digits.
constexpr size_t kLeastBlockGramRuns = 8;

// Panels that are made on every step serve twice the kernel's trials.
constexpr size_t kStreamedSlots = 2 * kSignedProducts;

// With few digits, Lanczos takes about this share of its usual steps.
constexpr double kFastStepShare = 0.6;

double stepsOf(const TrialSizes& sizes) {
  const double usual = expectedSteps(sizes.shape.width(), sizes.options.count);
  return std::clamp(sizes.steps, 1.0, std::max(1.0, sizes.digits() == Digits::Few ? kFastStepShare * usual : usual));
}

bool mayHold(const TrialSizes& sizes) {
  if (!traitsOf(sizes.kind).keyed) return true;
  return !sizes.options.lean && (sizes.storage.kind == Storage::Float64 || sizes.shape.cells() <= kMostExpandedCells);
}

Route sparseRoute(const TrialSizes& sizes) {
  Route route{RouteKind::Sparse, !sizes.precise && !sizes.options.lean};
  route.steps = stepsOf(sizes);
  route.slots = route.single ? kInterleaved<float> : kInterleaved<double>;
  const auto values = static_cast<double>(sizes.storage.values + sizes.shape.height());
  route.seconds = kSecondsPerUnit * kSparseStepCost * stepsOf(sizes) * values;
  return route;
}

Route thinnedRoute(const TrialSizes& sizes) {
  Route route{RouteKind::Thinned, true};
  route.steps = stepsOf(sizes);
  route.slots = kInterleaved<float>;
  route.thinTo = sizes.options.thinTo;
  route.seconds = kSecondsPerUnit * kThinnedStepCost * route.steps * static_cast<double>(route.thinTo);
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

// A way to run on dense null matrices, and its cost for a trial.
struct Choice {
  RouteKind kind;
  double cost;
};

Choice cheaper(Choice a, Choice b) { return a.cost < b.cost ? a : b; }

Choice chooseCoarse(const TrialSizes& sizes) {
  const double formed =
      kCoarseGramColumnCost * static_cast<double>(sizes.shape.width()) + kCoarseNullMatrixCost + gramStepsCost(sizes);
  const Choice direct =
      sizes.shape.cells() <= kCachedCoarseCells
          ? Choice{RouteKind::CoarseFlipped, directStepsCost(sizes, kCoarseCachedStepCost, kCoarseRowCells)}
          : Choice{RouteKind::CoarseSigned, directStepsCost(sizes, kCoarseSignedStepCost, kCoarseRowCells)};
  return cheaper({RouteKind::CoarseGram, formed}, direct);
}

// Among the routes on which each trial has products of its own.
Choice chooseSeparate(const TrialSizes& sizes) {
  const Shape shape = sizes.shape;
  const bool holds = mayHold(sizes);
  const bool maySign = !sizes.precise && traitsOf(sizes.kind).flips;
  const bool coarse = maySign && sizes.roundable && sizes.options.count == 1 && shape.width() >= kLeastCoarseWidth &&
                      shape.cells() >= kLeastCoarseCells && kernels().coarse.signedNormal != nullptr;
  if (coarse && holds) return chooseCoarse(sizes);
  const double formed = kGramColumnCost * static_cast<double>(shape.width()) + kNullMatrixCost + gramStepsCost(sizes);
  const bool cached = shape.cells() <= kCachedCells;
  const bool signs = maySign && (kernels().cheapSigns || !cached);
  RouteKind direct = RouteKind::FlippedPanels;
  if (signs) direct = holds ? RouteKind::Signed : (coarse ? RouteKind::CoarseStreamed : RouteKind::Streamed);
  if (sizes.precise && !holds && !cached) direct = RouteKind::StreamedDoubles;
  const double step = signs || cached ? kFastStepCost : kFlippingStepCost;
  return cheaper({RouteKind::FormedGram, formed}, {direct, directStepsCost(sizes, step, kRowCells)});
}

// It counts on a full batch, so that a trial takes one route whatever runs beside it.
double blockGramCost(const TrialSizes& sizes) {
  const auto width = static_cast<double>(sizes.shape.width());
  const double entries =
      std::pow(static_cast<double>(roundUp(sizes.shape.width() + sizes.projected, kGramTile)), 2) / 2 / width;
  const double runs =
      static_cast<double>(blockGramRuns(sizes.shape.height(), sizes.runs)) / static_cast<double>(sizes.shape.height());
  const auto batch = static_cast<double>(sizes.options.batch);
  return (kPackingCost + entries * kSharedProductCost) / batch + (kPackingCost + entries * kSignedSumCost) * runs +
         gramStepsCost(sizes);
}

Choice chooseLanczos(const TrialSizes& sizes) {
  Choice best = chooseSeparate(sizes);
  if (sizes.precise || sizes.options.lean || !traitsOf(sizes.kind).keyed) return best;
  if (traitsOf(best.kind).streams) best.cost *= kStreamingRatio;
  const size_t size = sizes.shape.width() + sizes.projected;
  if (sizes.options.count == 1 && size <= kMostInterleavedSize) {
    const double forming =
        kInterleavedColumnCost * static_cast<double>(size * size) / static_cast<double>(sizes.shape.width());
    best = {RouteKind::InterleavedGram, forming + kInterleavedSignCost + gramStepsCost(sizes)};
  }
  if (std::min(sizes.runs, sizes.shortRuns) < kLeastBlockGramRuns || sizes.shape.cells() < kLeastBlockGramCells)
    return best;
  return cheaper({RouteKind::BlockGram, blockGramCost(sizes)}, best);
}

Choice chooseDense(const TrialSizes& sizes) {
  const auto width = static_cast<double>(sizes.shape.width());
  if (sizes.options.solver == Solver::Svd) return {RouteKind::Svd, kSvdColumnCost * width};
  if (sizes.options.solver == Solver::Gram) return {RouteKind::Gram, kDsyevrColumnCost * width};
  return chooseLanczos(sizes);
}

size_t slotsOn(RouteKind kind, const TrialSizes& sizes) {
  if (kind == RouteKind::InterleavedGram) return kInterleaved<float>;
  if (kind == RouteKind::BlockGram) return sizes.options.batch;
  if (kind == RouteKind::Signed || kind == RouteKind::CoarseSigned) return kSignedProducts;
  if (kind != RouteKind::Streamed && kind != RouteKind::CoarseStreamed) return 1;
  return sizes.options.lean ? kSignedProducts : kStreamedSlots;
}

double sharedBytes(const TrialSizes& sizes, const Route& route) {
  const Shape shape = sizes.shape;
  // A key for each row and column, in a map while they are planned; or the bit of each cell.
  double bytes = 24.0 * static_cast<double>(shape.rows + shape.columns) +
                 (traitsOf(sizes.kind).labelsCells ? 12.0 * static_cast<double>(shape.cells()) : 0);
  if (route.kind == RouteKind::Sparse && route.single) bytes += 8.0 * static_cast<double>(sizes.storage.values);
  // The stand-in is made in parts, which may have twice their size, and then joined.
  if (route.kind == RouteKind::Thinned)
    return bytes + 3 * (sizeof(float) + sizeof(uint32_t)) * static_cast<double>(route.thinTo);
  if (route.holdsDoubles) return bytes + sizeof(double) * static_cast<double>(shape.cells());
  if (!route.traits().readsTiles || route.traits().streams) return bytes;
  const auto tiles = static_cast<double>(sizeof(float) * roundUp(shape.height(), kSignGroup) * padded(shape.width()));
  return bytes + (route.traits().coarse ? 1.5 : 1) * tiles;
}

template <class T>
double slotBytes(const TrialSizes& sizes, const Route& route) {
  const size_t width = sizes.shape.width();
  StoppingRule rule;
  rule.count = sizes.options.count;
  rule.digits = sizes.digits();
  // Only sparse cells are known never to be trusted with the residual rule.
  rule.trustedUpTo = route.kind == RouteKind::Sparse ? 0 : 1;
  size_t bytes =
      sizeof(double) * padded(width) * (5 + sizes.projected + (route.kind == RouteKind::CoarseStreamed ? 1 : 0));
  if (sizes.options.solver == Solver::Lanczos)
    bytes += Lanczos<T>::bytes(width, rule, mostSteps(width, sizes.options.count));
  if (route.traits().readsTiles) bytes += TrialSigns::bytes(sizes.shape, !route.traits().streams);
  return static_cast<double>(bytes);
}

template <class T>
double threadBytes(const TrialSizes& sizes, const Route& route) {
  const Shape shape = sizes.shape;
  if (route.kind == RouteKind::Sparse)
    return static_cast<double>(sizeof(SparseSigns<T>) * sizes.storage.values + 256 * shape.width());
  auto bytes =
      static_cast<double>(NullMatrix<T>::bytes(shape, route.traits().readsTiles ? Keeps::Nothing : route.keeps));
  if (route.kind == RouteKind::CoarseFlipped)
    bytes += static_cast<double>(sizeof(int16_t) * roundUp(shape.height(), kSignGroup) * padded(shape.width()));
  const auto gram = static_cast<double>(Gram::bytes(shape.width()));
  const auto panel =
      static_cast<double>(sizeof(double) * std::min(kSignWindow, shape.height()) * padded(shape.width()));
  if (route.kind == RouteKind::Svd)
    return bytes + panel + sizeof(double) * static_cast<double>(shape.cells() + 80 * shape.width());
  if (route.kind == RouteKind::Gram) return bytes + panel + gram;
  if (route.kind == RouteKind::FormedGram || route.kind == RouteKind::CoarseGram)
    return bytes + (route.single ? 1.5 : 1) * gram;
  return bytes + panel / 2;
}

double workingBytes(const TrialSizes& sizes, const Route& route, size_t threads, size_t trials) {
  const Shape shape = sizes.shape;
  const auto workers = static_cast<double>(std::min(threads, trials));
  const size_t batches = std::min(threads, ceilDiv(trials, route.slots));
  if (route.kind == RouteKind::InterleavedGram)
    return static_cast<double>(batches * interleavedGramBytes(shape.width(), sizes.projected));
  if (route.kind == RouteKind::Thinned)
    return static_cast<double>(batches * thinnedSolverBytes(shape, sizes.projected, route.thinTo));
  if (route.kind == RouteKind::BlockGram) {
    return static_cast<double>(blockGramBytes(shape, sizes.projected, std::min(route.slots, trials), threads)) +
           workers * slotBytes<float>(sizes, route);
  }
  const auto slots = static_cast<double>(std::min(threads * route.slots, trials));
  return route.single ? workers * threadBytes<float>(sizes, route) + slots * slotBytes<float>(sizes, route)
                      : workers * threadBytes<double>(sizes, route) + slots * slotBytes<double>(sizes, route);
}

}  // namespace

RouteTraits traitsOf(RouteKind kind) {
  constexpr RouteTraits kTraits[] = {
      // name, readsTiles, coarse, streams, batches
      {"SVD", false, false, false, false},
      {"Gram", false, false, false, false},
      {"formed Gram", false, false, false, false},
      {"interleaved Gram", false, false, false, true},
      {"block Gram", false, false, false, true},
      {"flipped panels", false, false, false, false},
      {"signed", true, false, false, false},
      {"streamed", true, false, true, false},
      {"streamed doubles", false, false, true, false},
      {"sparse", false, false, false, false},
      {"thinned", false, false, false, true},
      {"formed Gram", true, true, false, false},
      {"flipped panels", true, true, false, false},
      {"signed", true, true, false, false},
      {"streamed", true, true, true, false},
  };
  return kTraits[static_cast<size_t>(kind)];
}

Route chooseRoute(const TrialSizes& sizes) {
  if (sizes.options.thinTo > 0) return thinnedRoute(sizes);
  if (sizes.options.sparse) return sparseRoute(sizes);
  const auto [kind, cost] = chooseDense(sizes);
  const bool iterates = sizes.options.solver == Solver::Lanczos;
  const bool copiesCells = !traitsOf(sizes.kind).flips;
  Route route{kind, iterates && !sizes.precise};
  // Doubles that are stored as they are need no copy, and nor do the few trials that are run precisely.
  const bool needsCopy =
      !route.traits().readsTiles && !route.traits().batches && (sizes.viewed || sizes.storage.kind != Storage::Float64);
  route.holdsDoubles = needsCopy && (copiesCells || (mayHold(sizes) && !sizes.precise && !sizes.options.lean));
  const bool isCached = kind == RouteKind::FlippedPanels && sizes.shape.cells() <= kCachedCells;
  route.keeps = copiesCells || isCached ? Keeps::Cells : (mayHold(sizes) ? Keeps::Signs : Keeps::Nothing);
  route.slots = slotsOn(kind, sizes);
  route.steps = iterates ? stepsOf(sizes) : 1;
  if (kind == RouteKind::BlockGram) route.steps = static_cast<double>(blockGramSteps(sizes.shape.height(), sizes.runs));
  route.seconds = kSecondsPerUnit * cost * static_cast<double>(route.slots * sizes.shape.cells());
  return route;
}

Route chooseFallback(TrialSizes sizes) {
  sizes.precise = true;
  Route route = chooseRoute(sizes);
  route.slots = 1;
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
  if (sizes.options.solver != Solver::Lanczos || sizes.options.thinTo > 0) return bytes;
  TrialSizes precise = sizes;
  precise.precise = true;
  return bytes + workingBytes(precise, chooseFallback(sizes), threads, trials);
}

}  // namespace flippa
