#include <napi.h>

#include "binding/convert.hpp"
#include "binding/dataset.hpp"
#include "binding/requests.hpp"
#include "kernels/dispatch.hpp"
#include "scheduler/blas.hpp"
#include "scheduler/process.hpp"

namespace flippa {
namespace {

size_t toThreads(const Napi::Value& value, uint64_t least) {
  return toInteger(value, least, kMaxThreads, "threads is out of range");
}
uint64_t toBytes(const Napi::Value& value) {
  return toInteger(value, 0, kMaxSafeInteger, "the bytes are out of range");
}

// A byte that stands for `missingValue`, if one can.
ByteCode toByteCode(bool isSigned, const Napi::Value& missingValue) {
  ByteCode code{isSigned ? 128 : 0, -1};
  const double byte = missingValue.IsNumber() ? missingValue.As<Napi::Number>().DoubleValue() + code.bias : -1;
  if (byte >= 0 && byte <= UINT8_MAX && byte == std::floor(byte)) code.missing = static_cast<int>(byte);
  return code;
}

Stored newDense(Shape shape, const Napi::Value& storage, const Napi::Value& missingValue) {
  const Storage::Kind kind = toStorage(storage);
  if (kind == Storage::Bytes) return Dense<uint8_t>(shape, toByteCode(toString(storage) == "int8", missingValue));
  if (kind == Storage::Float32) return Dense<float>(shape);
  return Dense<double>(shape);
}

// The Addon of types/addon.ts. Each JavaScript thread has one; the pool and the limits are the process's.
class Addon : public Napi::Addon<Addon> {
 public:
  Addon(Napi::Env env, Napi::Object exports)
      : datasetType_(Napi::Persistent(DatasetHandle::defineClass(env))),
        taskType_(Napi::Persistent(TaskHandle::defineClass(env))) {
    DefineAddon(exports, {method<&Addon::initialize>("initialize"), method<&Addon::describe>("describe"),
                          method<&Addon::threads>("threads"), method<&Addon::limit>("memoryLimit"),
                          method<&Addon::configure>("configure"), method<&Addon::reserve>("reserve"),
                          method<&Addon::release>("release"), method<&Addon::plan>("plan"),
                          method<&Addon::peakBytes>("peakBytes"), method<&Addon::dense>("dense"),
                          method<&Addon::sparse>("sparse")});
  }
  Addon(const Addon&) = delete;
  Addon& operator=(const Addon&) = delete;
  // A terminated worker never gets to release its own.
  ~Addon() { releaseMemory(reserved_); }

 private:
  using Method = Napi::Value (Addon::*)(const Napi::CallbackInfo&);

  template <Method Target>
  Napi::Value guardedCall(const Napi::CallbackInfo& info) {
    return guarded(info.Env(), [&] { return (this->*Target)(info); });
  }

  template <Method Target>
  static Napi::ClassPropertyDescriptor<Addon> method(const char* name) {
    return InstanceMethod(name, &Addon::guardedCall<Target>);
  }

  Napi::Value initialize(const Napi::CallbackInfo& info) {
    initializeProcess(toString(info[0]), toThreads(info[1], 1), toBytes(info[2]));
    return {};
  }

  Napi::Value describe(const Napi::CallbackInfo& info) {
    static const std::string blas = describeBlas();  // Once: OpenBLAS builds the text in a shared buffer.
    auto description = Napi::Object::New(info.Env());
    description.Set("simd", kernels().name);
    description.Set("blas", blas);
    return description;
  }

  Napi::Value threads(const Napi::CallbackInfo& info) { return Napi::Value::From(info.Env(), Pool::instance().size()); }
  Napi::Value limit(const Napi::CallbackInfo& info) { return Napi::Value::From(info.Env(), memoryLimit()); }

  Napi::Value configure(const Napi::CallbackInfo& info) {
    const size_t threads = toThreads(info[0], 0);
    const uint64_t bytes = toBytes(info[1]);
    if (threads > 0) Pool::instance().resize(threads);
    if (bytes > 0) setMemoryLimit(bytes);
    return {};
  }

  Napi::Value reserve(const Napi::CallbackInfo& info) {
    const uint64_t bytes = toBytes(info[0]);
    const bool fits = reserveMemory(bytes);
    if (fits) reserved_ += bytes;
    return Napi::Boolean::New(info.Env(), fits);
  }

  Napi::Value release(const Napi::CallbackInfo& info) {
    const uint64_t bytes = toInteger(info[0], 0, reserved_, "more was released than reserved");
    reserved_ -= bytes;
    releaseMemory(bytes);
    return {};
  }

  Napi::Value plan(const Napi::CallbackInfo& info) {
    const Sizes sizes = toSizes(toObject(info[0]));
    auto outcome = Napi::Object::New(info.Env());
    const Plan planned = flippa::plan(sizes);
    outcome.Set("bytes", planned.bytes);
    outcome.Set("sharesWork", planned.sharesWork);
    outcome.Set("iterates", planned.iterates);
    return outcome;
  }

  Napi::Value peakBytes(const Napi::CallbackInfo& info) { return Napi::Value::From(info.Env(), takePeakBytes()); }

  Napi::Value dense(const Napi::CallbackInfo& info) {
    return open(newDense(toShape(info[0], info[1]), info[3], info[4]), info[2]);
  }

  Napi::Value sparse(const Napi::CallbackInfo& info) {
    return open(Sparse{toShape(info[0], info[1]), toVector<uint32_t>(info[3]), toVector<uint32_t>(info[4]),
                       toVector<double>(info[5])},
                info[2]);
  }

  Napi::Value open(Stored stored, const Napi::Value& threads) {
    require(processIsInitialized(), "it is not initialised");
    return DatasetHandle::create(datasetType_, taskType_, Dataset(std::move(stored), toThreads(threads, 1)));
  }

  Napi::FunctionReference datasetType_;
  Napi::FunctionReference taskType_;
  uint64_t reserved_ = 0;
};

}  // namespace

NODE_API_NAMED_ADDON(flippa, Addon)

}  // namespace flippa
