#include "scheduler/process.hpp"

#include <cstdio>
#include <cstdlib>

#include "kernels/dispatch.hpp"
#include "scheduler/blas.hpp"
#include "scheduler/pool.hpp"

namespace flippa {
namespace {

std::atomic<bool> initialized{false};
std::atomic<uint64_t> limit{0};
std::atomic<uint64_t> held{0};

// How long an exit waits for the pool. A LAPACK call cannot be interrupted, and may run for minutes.
[[maybe_unused]] constexpr std::chrono::milliseconds kPatience{200};

// The destructor of a shared OpenBLAS, which runs after these handlers, frees buffers even if they are in use.
#if defined(_WIN32)
// Windows has ended the other threads by the time a library's handlers run.
#elif defined(__GLIBC__)
void stopAtExit(int status, void* /*unused*/) {
  if (Pool::instance().shutDown(kPatience)) return;
  // Leave without the destructors.
  static_cast<void>(std::fflush(nullptr));
  std::_Exit(status);
}
#elif defined(FLIPPA_ACCELERATE) || defined(FLIPPA_STATIC_OPENBLAS)
void stopAtExit() { static_cast<void>(Pool::instance().shutDown(kPatience)); }
#else
void stopAtExit() {
  while (!Pool::instance().shutDown(std::chrono::seconds(1))) {
  }
}
#endif

}  // namespace

void initializeProcess(const std::string& simd, size_t threads, uint64_t memoryLimit) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  if (initialized) return;
  selectKernels(simd);
  initializeBlas();
  Pool::instance().resize(threads);
  limit = memoryLimit;
#if defined(__GLIBC__)
  on_exit(stopAtExit, nullptr);
#elif !defined(_WIN32)
  std::atexit(stopAtExit);
#endif
  initialized = true;
}

bool processIsInitialized() { return initialized; }

uint64_t memoryLimit() { return limit; }

void setMemoryLimit(uint64_t bytes) { limit = bytes; }

bool reserveMemory(uint64_t bytes) {
  for (uint64_t before = held; before + bytes <= limit;) {
    if (held.compare_exchange_weak(before, before + bytes)) return true;
  }
  return false;
}

void releaseMemory(uint64_t bytes) { held -= bytes; }

}  // namespace flippa
