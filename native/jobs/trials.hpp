#pragma once

#include <atomic>

#include "scheduler/job.hpp"
#include "trials/noise.hpp"
#include "trials/route.hpp"

namespace flippa {

// These mirror types/backend.ts, which documents the fields.

struct BoundsRequest {
  double below = 0;
  double above = 0;
  size_t enoughBelow = 0;
  size_t enoughAbove = 0;
  double steps = 0;
};

struct TrialsRequest {
  NullModel model;
  Array<uint32_t> trials;
  RouteOptions options;
  bool precise = false;
  bool fewSigns = false;
  std::optional<BoundsRequest> bounds;
};

struct TrialValues {
  Array<double> values;
  // In thousandths of a trial. Trials that run together end together, so their steps count towards it as they go.
  std::atomic<size_t> progress{0};
  // For the report.
  RouteKind route = RouteKind::Svd;
  std::atomic<size_t> steps{0};
  std::atomic<size_t> redone{0};

  static constexpr size_t kWholeTrial = 1000;
  [[nodiscard]] size_t completed() const { return progress / kWholeTrial; }
};

// Trials that slices claim one at a time. A trial's values never depend on who ran it, or beside which others.
std::unique_ptr<Work> trialsWork(std::shared_ptr<Noise> noise, TrialsRequest request,
                                 std::shared_ptr<TrialValues> output, std::shared_ptr<ThreadShare> share);

}  // namespace flippa
