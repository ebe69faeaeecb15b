#include "binding/dataset.hpp"

#include "binding/convert.hpp"
#include "binding/requests.hpp"

namespace flippa {
namespace {

using NamedArray = std::pair<const char*, const Array<double>*>;

Napi::Object objectOf(Napi::Env env, std::initializer_list<NamedArray> arrays) {
  auto object = Napi::Object::New(env);
  for (const auto& [name, values] : arrays) object.Set(name, toArray(env, *values));
  return object;
}

Napi::Value describe(Napi::Env env, const Fault& fault) {
  auto object = Napi::Object::New(env);
  object.Set("fault", fault.kind);
  object.Set("row", static_cast<double>(fault.row));
  object.Set("column", static_cast<double>(fault.column));
  return object;
}

Napi::Value describe(Napi::Env env, const Screened& screened) {
  if (screened.fault.kind != nullptr) return describe(env, screened.fault);
  return objectOf(env, {{"droppedRows", &screened.droppedRows}, {"droppedColumns", &screened.droppedColumns}});
}

Napi::Value describe(Napi::Env env, const Prepared& prepared) {
  if (prepared.fault.kind != nullptr) return describe(env, prepared.fault);
  auto object = objectOf(env, {{"droppedRows", &prepared.droppedRows},
                               {"columnMeans", &prepared.columnMeans},
                               {"columnScales", &prepared.columnScales},
                               {"rowMeans", &prepared.rowMeans},
                               {"columnSums", &prepared.columnSums},
                               {"columnSquares", &prepared.columnSquares},
                               {"missingCounts", &prepared.missingCounts},
                               {"constantColumns", &prepared.constantColumns}});
  object.Set("exponent", prepared.exponent);
  return object;
}

Napi::Value describe(Napi::Env env, const MissingCells& cells) {
  auto object = Napi::Object::New(env);
  object.Set("starts", toArray(env, cells.starts));
  object.Set("rows", toArray(env, cells.rows));
  return object;
}

Napi::Value describe(Napi::Env env, const Measures& measures) {
  return objectOf(env, {{"rowSquares", &measures.rowSquares},
                        {"columnSquares", &measures.columnSquares},
                        {"rowProducts", &measures.rowProducts},
                        {"columnProducts", &measures.columnProducts}});
}

Napi::Value describe(Napi::Env env, const Balance& balance) {
  return objectOf(env, {{"rowFactors", &balance.rowFactors}, {"columnFactors", &balance.columnFactors}});
}

Napi::Value describe(Napi::Env env, const Spectrum& spectrum) {
  return objectOf(env, {{"values", &spectrum.values}, {"left", &spectrum.left}, {"right", &spectrum.right}});
}

Napi::Value describe(Napi::Env env, const Array<double>& cells) { return toArray(env, cells); }
Napi::Value describe(Napi::Env env, TrialValues& trials) { return toArray(env, std::exchange(trials.values, {})); }
Napi::Value describe(Napi::Env env, Done /*done*/) { return env.Undefined(); }

Napi::Value reportOn(Napi::Env env, const TrialValues& trials) {
  auto object = Napi::Object::New(env);
  object.Set("route", traitsOf(trials.route).name);
  object.Set("sixteenBits", traitsOf(trials.route).coarse);
  object.Set("steps", static_cast<double>(trials.steps));
  object.Set("redone", static_cast<double>(trials.redone));
  return object;
}

template <class Outcome>
TaskHandle::Parts partsOf(const Submitted<Outcome>& submitted) {
  TaskHandle::Parts parts{submitted.job,
                          [outcome = submitted.outcome](Napi::Env env) { return describe(env, *outcome); }, nullptr,
                          nullptr};
  if constexpr (std::is_same_v<Outcome, TrialValues>) {
    parts.completed = [outcome = submitted.outcome] { return outcome->completed(); };
    parts.report = [outcome = submitted.outcome](Napi::Env env) { return reportOn(env, *outcome); };
  }
  return parts;
}

// These start the jobs of the methods that give a task.

TaskHandle::Parts screen(Dataset& dataset, const Napi::Value& request) {
  return partsOf(dataset.screen(toScreenRequest(toObject(request))));
}

TaskHandle::Parts prepare(Dataset& dataset, const Napi::Value& request) {
  return partsOf(dataset.prepare(toPrepareRequest(toObject(request))));
}

TaskHandle::Parts missingCells(Dataset& dataset, const Napi::Value& /*request*/) {
  return partsOf(dataset.missingCells());
}

TaskHandle::Parts fill(Dataset& dataset, const Napi::Value& request) { return partsOf(dataset.fill(toView(request))); }

TaskHandle::Parts measure(Dataset& dataset, const Napi::Value& request) {
  const Napi::Object given = toObject(request);
  return partsOf(dataset.measure(toView(given.Get("view")), toBases(given)));
}

TaskHandle::Parts balance(Dataset& dataset, const Napi::Value& request) {
  const Napi::Object given = toObject(request);
  return partsOf(dataset.balance(toView(given.Get("view")),
                                 toInteger(given.Get("steps"), 1, kMaxExtent, "steps is out of range"),
                                 toBoolean(given.Get("fast"))));
}

TaskHandle::Parts read(Dataset& dataset, const Napi::Value& request) {
  const Napi::Object given = toObject(request);
  return partsOf(dataset.read(toView(given.Get("view")), toVector<uint32_t>(given.Get("rows")),
                              toVector<uint32_t>(given.Get("columns")), toBoolean(given.Get("markMissing"))));
}

TaskHandle::Parts spectrum(Dataset& dataset, const Napi::Value& request) {
  const Napi::Object given = toObject(request);
  return partsOf(dataset.spectrum(toView(given.Get("view")), toSpectrumRequest(given)));
}

TaskHandle::Parts trials(Dataset& dataset, const Napi::Value& request) {
  return partsOf(dataset.trials(toTrialsRequest(toObject(request))));
}

TaskHandle::Parts bounds(Dataset& dataset, const Napi::Value& request) {
  TrialsRequest bounded = toTrialsRequest(toObject(request));
  bounded.bounds = toBoundsRequest(toObject(request));
  return partsOf(dataset.trials(std::move(bounded)));
}

}  // namespace

template <TaskHandle::Parts (*Start)(Dataset&, const Napi::Value&)>
Napi::Value DatasetHandle::task(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] { return TaskHandle::create(*taskType_, Start(dataset(), info[0])); });
}

Napi::Function DatasetHandle::defineClass(Napi::Env env) {
  return DefineClass(
      env, "Dataset",
      {InstanceMethod("write", &DatasetHandle::write), InstanceMethod("screen", &DatasetHandle::task<screen>),
       InstanceMethod("prepare", &DatasetHandle::task<prepare>),
       InstanceMethod("missingCells", &DatasetHandle::task<missingCells>),
       InstanceMethod("fill", &DatasetHandle::task<fill>), InstanceMethod("measure", &DatasetHandle::task<measure>),
       InstanceMethod("balance", &DatasetHandle::task<balance>), InstanceMethod("read", &DatasetHandle::task<read>),
       InstanceMethod("spectrum", &DatasetHandle::task<spectrum>),
       InstanceMethod("trials", &DatasetHandle::task<trials>), InstanceMethod("bounds", &DatasetHandle::task<bounds>),

       InstanceMethod("setNoise", &DatasetHandle::setNoise), InstanceMethod("close", &DatasetHandle::close)});
}

Napi::Value DatasetHandle::create(const Napi::FunctionReference& type, const Napi::FunctionReference& taskType,
                                  Dataset dataset) {
  const Napi::Object object = type.New({});
  DatasetHandle* handle = Unwrap(object);
  handle->dataset_ = std::move(dataset);
  handle->taskType_ = &taskType;
  return object;
}

Dataset& DatasetHandle::dataset() {
  require(dataset_.has_value(), "the dataset is closed");
  return *dataset_;
}

void DatasetHandle::write(const Napi::CallbackInfo& info) {
  guarded(info.Env(), [&] {
    const auto copy = [&](auto cells) {
      dataset().write(cells.Data(), cells.ElementLength(),
                      toInteger(info[1], 0, kMaxExtent, "the line is out of range"), toBoolean(info[2]));
    };
    if (isTypedArray<float>(info[0])) return copy(toTypedArray<float>(info[0]));
    if (isTypedArray<uint8_t>(info[0])) return copy(toTypedArray<uint8_t>(info[0]));
    copy(toTypedArray<double>(info[0]));
  });
}

void DatasetHandle::setNoise(const Napi::CallbackInfo& info) {
  guarded(info.Env(), [&] {
    const Napi::Object given = toObject(info[0]);
    dataset().setNoise(toView(given.Get("view")), toBases(given));
  });
}

void DatasetHandle::close(const Napi::CallbackInfo& /*info*/) { dataset_.reset(); }

}  // namespace flippa
