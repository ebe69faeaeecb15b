#include "binding/requests.hpp"

#include "binding/convert.hpp"

namespace flippa {
namespace {

bool flag(const Napi::Object& given, const char* name) { return toBoolean(given.Get(name)); }

size_t count(const Napi::Object& given, const char* name, uint64_t least = 0, uint64_t most = kMaxExtent) {
  return toInteger(given.Get(name), least, most, "a count is out of range");
}

double level(const Napi::Object& given, const char* name) {
  const Napi::Value value = given.Get(name);
  require(value.IsNumber() && value.As<Napi::Number>().DoubleValue() >= 0, "a level is negative, or not a number");
  return value.As<Napi::Number>().DoubleValue();
}

NullKind kindOf(const Napi::Object& given) {
  return toChoice<NullKind>(given.Get("kind"), {"entries", "grid", "labels", "shuffles"});
}

RouteOptions toRouteOptions(const Napi::Object& given) {
  RouteOptions options;
  options.count = count(given, "count", 1);
  options.solver = toChoice<Solver>(given.Get("solver"), {"svd", "gram", "lanczos"});
  options.lean = flag(given, "lean");
  options.batch = count(given, "batch", 1);
  options.sparse = flag(given, "sparse");
  options.fast = flag(given, "fast");
  options.thinTo = count(given, "thinTo");
  return options;
}

}  // namespace

Shape toShape(const Napi::Value& rows, const Napi::Value& columns) {
  return {toInteger(rows, 1, kMaxExtent, "rows is out of range"),
          toInteger(columns, 1, kMaxExtent, "columns is out of range")};
}

Storage::Kind toStorage(const Napi::Value& name) {
  if (toString(name) == "int8") return Storage::Bytes;
  return toChoice<Storage::Kind>(name, {"float64", "float32", "uint8", "sparse"});
}

ScreenRequest toScreenRequest(const Napi::Object& given) {
  return {count(given, "minNonZeros", 0, kMaxSafeInteger), flag(given, "refuseNegative")};
}

PrepareRequest toPrepareRequest(const Napi::Object& given) {
  return {toChoice<Missing>(given.Get("missing"), {"error", "mean", "zero", "drop-rows"}), flag(given, "centerColumns"),
          flag(given, "centerRows"), flag(given, "scale"), flag(given, "densify")};
}

SpectrumRequest toSpectrumRequest(const Napi::Object& given) {
  SpectrumRequest request;
  request.count = count(given, "count", 1);
  request.vectors = flag(given, "vectors");
  request.svd = flag(given, "svd");
  request.alone = flag(given, "alone");
  request.separated = flag(given, "separated");
  request.above = level(given, "above");
  request.least = count(given, "least", 1, request.count);
  request.fast = flag(given, "fast");
  request.start = toVector<double>(given.Get("start"));
  return request;
}

TrialsRequest toTrialsRequest(const Napi::Object& given) {
  TrialsRequest request;
  NullModel& model = request.model;
  model.seed = toInteger(given.Get("seed"), 0, kMaxSafeInteger, "seed is out of range");
  model.round = static_cast<uint32_t>(toInteger(given.Get("round"), 0, kMostRounds - 1, "round is out of range"));
  model.kind = kindOf(given);
  model.rowGroups = toVector<uint32_t>(given.Get("rowGroups"));
  model.columnGroups = toVector<uint32_t>(given.Get("columnGroups"));
  model.labels = toVector<uint32_t>(given.Get("labels"));
  request.trials = toVector<uint32_t>(given.Get("trials"));
  request.options = toRouteOptions(given);
  request.precise = flag(given, "precise");
  request.fewSigns = flag(given, "fewSigns");
  return request;
}

BoundsRequest toBoundsRequest(const Napi::Object& given) {
  return {level(given, "below"), level(given, "above"), count(given, "enoughBelow"), count(given, "enoughAbove"),
          level(given, "steps")};
}

Sizes toSizes(const Napi::Object& given) {
  Sizes sizes;
  sizes.sparseValues = count(given, "stored");
  sizes.drops = flag(given, "drops");
  sizes.threads = count(given, "threads", 1);
  sizes.trials = count(given, "trials");
  sizes.bounded = flag(given, "bounded");
  sizes.terms = count(given, "terms");
  TrialSizes& route = sizes.route;
  route.shape = toShape(given.Get("rows"), given.Get("columns"));
  const Storage::Kind kind = toStorage(given.Get("storage"));
  route.storage = {kind, kind == Storage::Sparse ? sizes.sparseValues : route.shape.cells()};
  route.viewed = flag(given, "viewed") || (flag(given, "centered") && kind != Storage::Float64);
  route.projected = flag(given, "projected") ? std::max<size_t>(1, sizes.terms) : 0;
  route.kind = kindOf(given);
  route.runs = count(given, "rowRuns", 1);
  route.shortRuns = count(given, "columnRuns", 1);
  route.shape.orient(route.runs, route.shortRuns);
  route.options = toRouteOptions(given);
  sizes.spectrum.count = count(given, "components", 1);
  sizes.spectrum.vectors = flag(given, "vectors");
  sizes.spectrum.svd = route.options.solver == Solver::Svd;
  sizes.spectrum.fast = route.options.fast;
  return sizes;
}

UserView toView(const Napi::Value& given) {
  if (given.IsUndefined()) return {};
  const auto array = [view = toObject(given)](const char* name) { return toVector<double>(view.Get(name)); };
  return {array("rowFactors"), array("columnFactors"), array("left"), array("right")};
}

UserView toBases(const Napi::Object& given) {
  return {{}, {}, toVector<double>(given.Get("rowBasis")), toVector<double>(given.Get("columnBasis"))};
}

}  // namespace flippa
