#pragma once

#include <list>
#include <vector>

#include "scheduler/job.hpp"

namespace flippa {

// The process's threads. Jobs take turns, a slice each. When every thread is in a long slice, a much shorter one may
// start beside them; the slices then share the cores by pausing at their checkpoints.
class Pool {
 public:
  static Pool& instance();

  [[nodiscard]] size_t size() const { return size_; }
  void resize(size_t threads);
  void submit(const std::shared_ptr<Job>& job);
  // For a job of one slice that takes less time than waking a thread.
  static void runHere(Job& job);
  void cancel(const std::shared_ptr<Job>& job);
  // Call it when a job's width has grown.
  void offerThreads();
  // Cancels all jobs for good, and tells whether their slices stopped in time.
  bool shutDown(std::chrono::milliseconds patience);

  // The rest are for the code inside a slice, and do nothing elsewhere.

  // Throws Cancelled if the job was stopped, and may pause. Call it about every millisecond.
  static void checkpoint();
  // Whether the slice should wind up, to give another job its turn.
  static bool turnIsOver();
  // Runs `use` with the threads that the slice may take: more than one only if no other work is in the pool.
  static void withSpareThreads(const std::function<void(size_t)>& use);

 private:
  using Clock = std::chrono::steady_clock;

  struct Slice {
    Job* job;
    Clock::time_point started;
    Clock::time_point resumed;
  };

  Pool() { resize(1); }
  static void* threadMain(void* pool);
  void serve();
  void runSlice(const std::shared_ptr<Job>& job, std::unique_lock<std::mutex>& lock);
  void retireIfDone(const std::shared_ptr<Job>& job, std::unique_lock<std::mutex>& lock);
  void wakeThread();
  void pause(Slice& slice);
  [[nodiscard]] static bool wantsThread(const Job& job);
  [[nodiscard]] bool mayStart(const Job& job) const;
  [[nodiscard]] std::list<std::shared_ptr<Job>>::iterator nextJob();
  void updateHints();

  static thread_local Slice* current_;

  std::mutex mutex_;
  std::condition_variable workSignal_;
  std::condition_variable sliceEnded_;
  std::list<std::shared_ptr<Job>> jobs_;
  std::vector<Slice*> slices_;
  std::atomic<size_t> size_{1};
  size_t threads_ = 0;
  size_t idle_ = 0;
  size_t paused_ = 0;
  bool closed_ = false;
  // Read without the lock, on hot paths.
  std::atomic<bool> crowded_{false};
  std::atomic<bool> contended_{false};
};

}  // namespace flippa
