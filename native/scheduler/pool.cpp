#include "scheduler/pool.hpp"

#include <algorithm>
#include <system_error>
#include <thread>

#ifndef _WIN32
#include <pthread.h>
#endif

#include "scheduler/address_space.hpp"
#include "scheduler/blas.hpp"
#include "support/error.hpp"
#include "support/floating_point.hpp"

namespace flippa {
namespace {

using std::chrono::milliseconds;

constexpr milliseconds kTurn{2};
constexpr milliseconds kPause{20};

// A slice may start beside running ones that are all this much longer, and longer than a turn.
constexpr double kOvertakingRatio = 4;
constexpr double kLongSliceSeconds = 0.002;

bool startThread(void* (*main)(void*), void* argument) {
#ifdef _WIN32
  try {
    std::thread(main, argument).detach();
    return true;
  } catch (const std::system_error&) {
    return false;
  }
#else
  // OpenBLAS overflows the default stacks of musl and macOS.
  constexpr size_t kStackBytes = size_t{8} << 20;
  // The C library ends the process if it cannot allocate a new thread's thread-local variables.
  if (!hasRoomFor(2 * kStackBytes)) return false;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_t thread{};
  const bool started = pthread_create(&thread, &attributes, main, argument) == 0;
  pthread_attr_destroy(&attributes);
  return started;
#endif
}

}  // namespace

thread_local Pool::Slice* Pool::current_ = nullptr;

Pool& Pool::instance() {
  static auto* const pool = new Pool;  // Never destroyed: its threads outlive every static.
  return *pool;
}

void Pool::resize(size_t threads) {
  const std::lock_guard lock(mutex_);
  slices_.reserve(2 * threads);
  size_ = threads;
  wakeThread();
}

void Pool::submit(const std::shared_ptr<Job>& job) {
  const std::lock_guard lock(mutex_);
  jobs_.push_back(job);
  narrowBlas();
  wakeThread();
  if (threads_ == 0) {
    jobs_.pop_back();
    throw Error(Code::TooLarge,
                "The system would not start a thread. Raise its limit on processes or memory, or set "
                "FLIPPA_BACKEND=pure, which needs no thread.");
  }
}

void Pool::runHere(Job& job) {
  job.stopped_ = true;
  try {
    job.work_->runSlice();
  } catch (...) {
    job.failure_ = std::current_exception();
  }
  job.markEnded();
}

void Pool::cancel(const std::shared_ptr<Job>& job) {
  std::unique_lock lock(mutex_);
  if (job->stopped_.exchange(true)) return;
  job->failure_ = std::make_exception_ptr(Cancelled{});
  retireIfDone(job, lock);
}

void Pool::offerThreads() {
  const std::lock_guard lock(mutex_);
  wakeThread();
}

bool Pool::shutDown(milliseconds patience) {
  std::unique_lock lock(mutex_);
  closed_ = true;
  for (const auto& job : jobs_) job->stopped_ = true;
  return sliceEnded_.wait_for(lock, patience, [this] { return slices_.empty(); });
}

void Pool::checkpoint() {
  if (current_ == nullptr) return;
  Pool& pool = instance();
  if (pool.crowded_.load(std::memory_order_relaxed)) pool.pause(*current_);
  if (current_->job->stopped_.load(std::memory_order_relaxed)) throw Cancelled{};
}

bool Pool::turnIsOver() {
  return current_ != nullptr && instance().contended_.load(std::memory_order_relaxed) &&
         Clock::now() - current_->started > kTurn;
}

void Pool::withSpareThreads(const std::function<void(size_t)>& use) {
  Pool& pool = instance();
  const std::lock_guard lock(pool.mutex_);
  const bool alone = current_ != nullptr && pool.jobs_.size() == 1 && current_->job->work_->width() == 1;
  use(alone ? std::min(pool.size(), current_->job->share_->limit) : 1);
}

void* Pool::threadMain(void* pool) {
#ifdef __linux__
  pthread_setname_np(pthread_self(), "flippa");
#endif
  FlushDenormals::undoInherited();
  static_cast<Pool*>(pool)->serve();
  return nullptr;
}

void Pool::serve() {
  std::unique_lock lock(mutex_);
  for (;;) {
    const auto next = nextJob();
    if (next == jobs_.end()) {
      workSignal_.wait(lock);
      continue;
    }
    const std::shared_ptr<Job> job = *next;
    jobs_.splice(jobs_.end(), jobs_, next);
    idle_--;
    runSlice(job, lock);
    idle_++;
  }
}

void Pool::runSlice(const std::shared_ptr<Job>& job, std::unique_lock<std::mutex>& lock) {
  const auto now = Clock::now();
  Slice slice{job.get(), now, now};
  slices_.push_back(&slice);  // Cannot allocate: resize reserved a place for each thread.
  job->started_ = true;
  job->running_++;
  job->share_->running++;
  wakeThread();
  lock.unlock();

  std::exception_ptr failure;
  current_ = &slice;
  try {
    job->work_->runSlice();
  } catch (...) {
    failure = std::current_exception();
  }
  current_ = nullptr;

  lock.lock();
  slices_.erase(std::find(slices_.begin(), slices_.end(), &slice));
  job->running_--;
  job->share_->running--;
  if (failure && !job->stopped_.exchange(true)) job->failure_ = std::move(failure);
  sliceEnded_.notify_all();
  retireIfDone(job, lock);
}

void Pool::retireIfDone(const std::shared_ptr<Job>& job, std::unique_lock<std::mutex>& lock) {
  const bool done = !closed_ && job->running_ == 0 && (job->stopped_ || !job->work_->hasMore());
  if (done) {
    job->stopped_ = true;
    jobs_.remove(job);
  }
  updateHints();
  if (!done) return;
  lock.unlock();
  job->markEnded();
  lock.lock();
}

// One thread at a time: each that finds work wakes the next.
void Pool::wakeThread() {
  updateHints();
  if (nextJob() == jobs_.end()) return;
  if (idle_ > 0) {
    workSignal_.notify_one();
  } else if (threads_ < slices_.capacity() && startThread(threadMain, this)) {
    threads_++;
    idle_++;
  }
}

void Pool::pause(Slice& slice) {
  if (Clock::now() - slice.resumed < kPause) return;
  std::unique_lock lock(mutex_);
  if (slices_.size() - paused_ <= size_) return;
  paused_++;
  updateHints();
  sliceEnded_.wait_for(lock, kPause, [&] { return slices_.size() - paused_ < size_ || slice.job->stopped_; });
  paused_--;
  updateHints();
  // Only a slice that sat out a whole pause has earned a run of its own.
  if (crowded_) slice.resumed = Clock::now();
}

bool Pool::wantsThread(const Job& job) {
  if (job.stopped_ || job.share_->running >= job.share_->limit) return false;
  return !job.started_ || (job.running_ < job.work_->width() && job.work_->hasMore());
}

bool Pool::mayStart(const Job& job) const {
  const double much = std::max(kLongSliceSeconds, kOvertakingRatio * job.sliceSeconds_);
  const auto isPeer = [&](const Slice* slice) {
    return slice->job->sliceSeconds_ < much || slice->job->share_ == job.share_;
  };
  if (slices_.size() < size_) return true;
  const auto peers = static_cast<size_t>(std::count_if(slices_.begin(), slices_.end(), isPeer));
  return slices_.size() < size_ + ceilDiv(size_, 2) && slices_.size() - peers >= size_;
}

std::list<std::shared_ptr<Job>>::iterator Pool::nextJob() {
  if (closed_) return jobs_.end();
  return std::find_if(jobs_.begin(), jobs_.end(),
                      [this](const auto& job) { return wantsThread(*job) && mayStart(*job); });
}

void Pool::updateHints() {
  crowded_ = slices_.size() - paused_ > size_;
  contended_ = crowded_ || std::any_of(jobs_.begin(), jobs_.end(),
                                       [](const auto& job) { return job->running_ == 0 && wantsThread(*job); });
}

}  // namespace flippa
