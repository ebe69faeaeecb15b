#pragma once

#include <napi.h>

#include "scheduler/job.hpp"

namespace flippa {

// A job as JavaScript sees it: the Task of types/backend.ts. Losing it, as a terminated worker does, cancels the job.
class TaskHandle : public Napi::ObjectWrap<TaskHandle> {
 public:
  struct Parts {
    std::shared_ptr<Job> job;
    std::function<Napi::Value(Napi::Env)> result;
    // These two are for trials.
    std::function<size_t()> completed;
    std::function<Napi::Value(Napi::Env)> report;
  };

  static Napi::Function defineClass(Napi::Env env);
  static Napi::Value create(const Napi::FunctionReference& type, const Parts& parts);

  explicit TaskHandle(const Napi::CallbackInfo& info) : ObjectWrap(info) {}
  TaskHandle(const TaskHandle&) = delete;
  TaskHandle& operator=(const TaskHandle&) = delete;
  ~TaskHandle() override;

 private:
  struct Notifier;

  Job& job() const;
  Napi::Value wait(const Napi::CallbackInfo& info);
  void whenDone(const Napi::CallbackInfo& info);
  Napi::Value completed(const Napi::CallbackInfo& info);
  void cancel(const Napi::CallbackInfo& info);
  Napi::Value result(const Napi::CallbackInfo& info);
  Napi::Value report(const Napi::CallbackInfo& info);

  Parts parts_;
  std::weak_ptr<Notifier> notifier_;
  bool cancelled_ = false;
};

}  // namespace flippa
