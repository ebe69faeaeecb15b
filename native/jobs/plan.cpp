#include "jobs/plan.hpp"

#include "cells/bands.hpp"
#include "cells/passes.hpp"

namespace flippa {
namespace {

// BLAS packs panels into a buffer of its own, of which a thread touches about this much.
constexpr double kBlasBytes = 3e6;
constexpr double kBlasBytesPerCell = 16;

// For each row and column: what `prepare` works with, and gives back.
constexpr double kBytesPerLine = 160;

// A view is held as it was given and as it was composed, for the noise and for a spectrum, and the projection beside
// it. Streamed trials add a copy in floats.
constexpr double kViewCopies = 5.5;

}  // namespace

Plan plan(const Sizes& sizes) {
  const Shape shape = sizes.route.shape;
  const Storage storage = sizes.route.storage;
  const auto lines = static_cast<double>(shape.rows + shape.columns);
  const auto threads = static_cast<double>(sizes.threads);
  const auto stored = static_cast<double>(storage.bytes());
  const double missingMarks = static_cast<double>(storage.values) / 8;

  // A sparse matrix is copied to expand or transpose it, and a dense one if dropping turns it from tall to wide or
  // back.
  const bool expands = storage.kind != Storage::Sparse && sizes.sparseValues > 0;
  const bool copies = storage.kind == Storage::Sparse ? shape.isWide() || sizes.drops : sizes.drops;
  const double preparing =
      (copies ? stored : 0) + (expands ? static_cast<double>(Storage{Storage::Sparse, sizes.sparseValues}.bytes()) : 0);

  double trials = trialBytes(sizes.route, sizes.threads, sizes.trials);
  if (sizes.bounded) {
    // Trials that stop early may take another route, and what the two routes share stays for the round.
    TrialSizes early = sizes.route;
    early.steps = 1;
    const double others = trialBytes(early, sizes.threads, sizes.trials);
    trials = chooseRoute(early).kind == chooseRoute(sizes.route).kind ? trials : trials + others;
  }
  const auto terms = static_cast<double>(sizes.terms + 1);
  const double views = sizes.route.viewed || sizes.terms > 0 ? kViewCopies * sizeof(double) * terms * lines : 0;
  const double passes = sizeof(double) * static_cast<double>(padded(shape.width())) *
                        (static_cast<double>(Bands(shape).count() + 3) * std::max<double>(terms, kInterleaved<double>) +
                         threads * static_cast<double>(std::min(shape.height(), cachedPanelRows(shape.width()))));
  const double blas = threads * std::min(kBlasBytes, kBlasBytesPerCell * static_cast<double>(shape.cells()));
  const double values = 2 * sizeof(double) * static_cast<double>(sizes.trials * (sizes.route.options.count + 1));
  const bool holdsToBalance = sizes.route.viewed && shape.cells() <= kMostHeldToBalance;
  const double held = holdsToBalance ? sizeof(double) * static_cast<double>(shape.cells()) : 0;
  const bool balancesSparse = storage.kind == Storage::Sparse && sizes.route.projected > 0;
  const auto balancing = static_cast<double>(
      balancesSparse ? SparseSquares::bytes(shape, storage.values, sizes.terms, keptToBalance(sizes.spectrum.fast))
                     : 0);
  // A round's trials free what they shared before the next round is balanced.
  const double working = held + std::max(balancing, trials + spectrumBytes(shape, storage, sizes.spectrum)) + views +
                         passes + blas + values;
  return {stored + missingMarks + kBytesPerLine * lines + std::max(preparing, working),
          chooseRoute(sizes.route).kind == RouteKind::BlockGram, spectrumIterates(shape, storage, sizes.spectrum)};
}

}  // namespace flippa
