#include "scheduler/blas.hpp"

#include <cblas.h>

#include <cstdint>
#include <cstdlib>
#include <set>

#ifndef _WIN32
#include <pthread.h>
#endif

#include "scheduler/address_space.hpp"
#include "scheduler/blas_threads.hpp"
#include "scheduler/pool.hpp"

#ifdef __linux__
// OpenBLAS's stock of buffers, from its driver/others/memory.c. A freed buffer stays mapped, for the next call.
extern "C" {
void* blas_memory_alloc(int position);
void blas_memory_free(void* buffer);
}
#endif

namespace flippa {
namespace {

struct BlasState {
  std::mutex mutex;
  std::condition_variable changed;
  size_t maxCallers = 0;
  size_t callers = 0;
  bool threadedSection = false;
  std::atomic<bool> wide{false};
  std::set<void*> mappedBuffers;
};

BlasState& state() {
  static auto* const instance = new BlasState;  // Never destroyed, like the pool.
  return *instance;
}

#ifdef FLIPPA_ACCELERATE
size_t maxCallers() { return SIZE_MAX; }
#else
// OpenBLAS has max(50, 2 * MAX_THREADS) buffers, and each of its own threads keeps one.
size_t maxCallers() {
  constexpr size_t kFewest = 25;
  const std::string config = describeBlas();
  const std::string key = "MAX_THREADS=";
  const size_t at = config.find(key);
  // A build without threads may lack locks too.
  if (at == std::string::npos) return config.find("USE_LOCKING") == std::string::npos ? 1 : kFewest;
  return std::max<size_t>(kFewest, std::strtoul(config.c_str() + at + key.size(), nullptr, 10));
}
#endif

// OpenBLAS retries for ever when it cannot map a buffer. This has it map one more while there is known to be room,
// which there may not be once the caller has allocated its workspace.
void mapAnotherBuffer([[maybe_unused]] BlasState& blas) {
#ifdef __linux__
  // BUFFER_SIZE is 128 MiB on x86-64 and less on arm64. The rest is for what other threads allocate meanwhile.
  constexpr size_t kBufferBytes = size_t{160} << 20;
  // While this holds the free buffers, each running call may map one of its own.
  if (!hasRoomFor((blas.callers + 1) * kBufferBytes)) return;
  std::vector<std::unique_ptr<void, decltype(&blas_memory_free)>> held;
  held.reserve(blas.mappedBuffers.size() + 1);
  do {
    held.emplace_back(blas_memory_alloc(0), blas_memory_free);
  } while (!blas.mappedBuffers.insert(held.back().get()).second);
#endif
}

// Whether one more caller may enter. Under a cap on address space, only as many may as there are buffers.
bool hasVacancy(const BlasState& blas) {
  return blas.callers < (addressSpaceIsCapped() ? blas.mappedBuffers.size() : blas.maxCallers);
}

#ifndef _WIN32
// OpenBLAS's own handler, which runs after this one, stops its threads: a threaded call would then never return.
void beforeFork() {
  std::unique_lock lock(state().mutex);
  state().changed.wait(lock, [] { return !state().threadedSection; });
  lock.release();
}

void afterFork() {
  forgetBlasThreads();
  state().mutex.unlock();
}
#endif

}  // namespace

void initializeBlas() {
  setBlasThreads(1);
  state().maxCallers = maxCallers();
#ifndef _WIN32
  pthread_atfork(beforeFork, afterFork, afterFork);
#endif
}

#ifdef FLIPPA_ACCELERATE
std::string describeBlas() { return "Accelerate"; }
#else
std::string describeBlas() { return openblas_get_config(); }
#endif

void narrowBlas() {
  if (!state().wide) return;
  const std::lock_guard lock(state().mutex);
  if (state().wide.exchange(false)) setBlasThreads(1);
}

BlasSection::BlasSection(bool large) {
  BlasState& blas = state();
  {
    std::unique_lock lock(blas.mutex);
    if (addressSpaceIsCapped() && !hasVacancy(blas) && blas.callers < blas.maxCallers) {
      mapAnotherBuffer(blas);
      if (blas.mappedBuffers.empty()) throw std::bad_alloc();
    }
    blas.changed.wait(lock, [&] { return hasVacancy(blas); });
    blas.callers++;
#ifndef FLIPPA_ACCELERATE
    // OpenMP keeps a count for each thread, which starts at the number of cores.
    if (openblas_get_parallel() == OPENBLAS_OPENMP) setBlasThreads(1);
#endif
  }
  // A threaded call allocates as it goes, and ends the process if it cannot.
  if (!large || addressSpaceIsCapped()) return;
  Pool::withSpareThreads([&](size_t threads) {
    if (threads == 1) return;
    const std::lock_guard lock(blas.mutex);
    blas.wide = threaded_ = blas.threadedSection = setBlasThreads(threads) > 1;
  });
}

BlasSection::~BlasSection() {
  if (threaded_) narrowBlas();
  const std::lock_guard lock(state().mutex);
  state().callers--;
  if (threaded_) state().threadedSection = false;
  state().changed.notify_all();
}

}  // namespace flippa
