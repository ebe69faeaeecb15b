#include "binding/task.hpp"

#include "binding/convert.hpp"
#include "scheduler/pool.hpp"

namespace flippa {

// Carries the end of a job to the event loop, which it keeps alive meanwhile.
struct TaskHandle::Notifier {
  std::shared_ptr<Job> job;
  Array<Napi::FunctionReference> callbacks;
  napi_threadsafe_function function = nullptr;
  bool delivered = false;
  // The function's own reference, dropped when Node finalises it.
  std::shared_ptr<Notifier> self;

  static void deliver(napi_env env, napi_value /*callback*/, void* context, void* /*data*/) {
    if (env == nullptr) return;
    auto* notifier = static_cast<Notifier*>(context);
    notifier->delivered = true;
    napi_release_threadsafe_function(notifier->function, napi_tsfn_release);
    for (const auto& callback : notifier->callbacks) {
      // The plain API, because a terminating worker fails the call, and nothing here could catch an exception.
      napi_value function = nullptr;
      napi_get_reference_value(env, callback, &function);
      napi_call_function(env, function, function, 0, nullptr, nullptr);
    }
  }

  // This also runs when a worker is torn down in mid-job, after which the pool must not touch the function.
  static void finalize(napi_env /*env*/, void* data, void* /*hint*/) {
    const std::shared_ptr<Notifier> notifier = std::move(static_cast<Notifier*>(data)->self);
    if (!notifier->delivered) notifier->job->setListener(nullptr);
  }
};

Napi::Function TaskHandle::defineClass(Napi::Env env) {
  return DefineClass(
      env, "Task",
      {InstanceMethod("wait", &TaskHandle::wait), InstanceMethod("whenDone", &TaskHandle::whenDone),
       InstanceMethod("completed", &TaskHandle::completed), InstanceMethod("cancel", &TaskHandle::cancel),
       InstanceMethod("result", &TaskHandle::result), InstanceMethod("report", &TaskHandle::report)});
}

Napi::Value TaskHandle::create(const Napi::FunctionReference& type, const Parts& parts) {
  try {
    const Napi::Object object = type.New({});
    Unwrap(object)->parts_ = parts;
    return object;
  } catch (...) {
    Pool::instance().cancel(parts.job);
    throw;
  }
}

TaskHandle::~TaskHandle() {
  if (parts_.job) Pool::instance().cancel(parts_.job);
}

Job& TaskHandle::job() const {
  require(parts_.job != nullptr, "the task has no job");
  return *parts_.job;
}

Napi::Value TaskHandle::wait(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    const auto timeout = static_cast<double>(toInteger(info[0], 0, 60'000, "the wait is not a number of milliseconds"));
    return Napi::Boolean::New(info.Env(), job().waitFor(std::chrono::duration<double, std::milli>(timeout)));
  });
}

void TaskHandle::whenDone(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  guarded(env, [&] {
    require(info[0].IsFunction(), "the callback is not a function");
    Job& awaited = job();
    auto notifier = notifier_.lock();
    const bool isNew = !notifier || notifier->delivered;
    if (isNew) notifier_ = notifier = std::make_shared<Notifier>();
    notifier->callbacks.push_back(Napi::Persistent(info[0].As<Napi::Function>()));
    if (!isNew) return;
    notifier->job = parts_.job;
    if (napi_create_threadsafe_function(env, nullptr, nullptr, Napi::String::New(env, "flippa"), 0, 1, notifier.get(),
                                        Notifier::finalize, notifier.get(), Notifier::deliver,
                                        &notifier->function) != napi_ok) {
      throw Napi::Error::New(env);
    }
    notifier->self = notifier;
    if (cancelled_) napi_unref_threadsafe_function(env, notifier->function);
    awaited.setListener(
        [function = notifier->function] { napi_call_threadsafe_function(function, nullptr, napi_tsfn_nonblocking); });
  });
}

Napi::Value TaskHandle::completed(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), parts_.completed ? static_cast<double>(parts_.completed()) : 0);
}

// A cancelled job may still be inside LAPACK for a while, which should not keep the process alive.
void TaskHandle::cancel(const Napi::CallbackInfo& info) {
  cancelled_ = true;
  if (parts_.job) Pool::instance().cancel(parts_.job);
  const auto notifier = notifier_.lock();
  if (notifier && !notifier->delivered) napi_unref_threadsafe_function(info.Env(), notifier->function);
}

Napi::Value TaskHandle::result(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    require(job().waitFor({}) && parts_.result, "the task has not ended, or its result was taken");
    job().rethrowFailure();
    return std::exchange(parts_.result, nullptr)(info.Env());
  });
}

Napi::Value TaskHandle::report(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    require(job().waitFor({}) && parts_.report, "the task has not ended, or ran no trials");
    return parts_.report(info.Env());
  });
}

}  // namespace flippa
