// Left to itself, OpenBLAS starts a thread for each core as it loads, and ends the process if one does not start.
// When it adds a thread later it does not check at all, and then waits for that thread for ever. It has no setting
// for either but an environment variable, which is the host's, so this file sets its two counts of threads directly.
// See gotoblas_init in OpenBLAS's driver/others/memory.c, and goto_set_num_threads in blas_server.c beside it.

#include "scheduler/blas_threads.hpp"

#include <cblas.h>

#ifdef __linux__
#include <pthread.h>

// Weak, since a build without threads may lack them. Both count the calling thread.
extern "C" {
extern int blas_num_threads __attribute__((weak));  // How many there are.
extern int blas_cpu_number __attribute__((weak));   // How many a call uses.
}

namespace {

// OpenBLAS counts the cores only if these are still 0. They are not if the host has loaded the same shared library.
void presetOneThread() {
  if (&blas_num_threads == nullptr || &blas_cpu_number == nullptr || blas_num_threads != 0) return;
  blas_num_threads = blas_cpu_number = 1;
}

// Ahead of a static OpenBLAS's constructor, whose priority is 101 at the earliest. blas.cmake sees to a shared one.
__attribute__((used, section(".init_array.00100"))) void (*const kAtLoad)() = presetOneThread;

}  // namespace
#endif

#ifdef FLIPPA_STATIC_OPENBLAS
namespace {
thread_local bool threadStarted = false;
}  // namespace

// The linker's --wrap sends the static OpenBLAS's calls of pthread_create here.
extern "C" decltype(pthread_create) __real_pthread_create;
extern "C" int __wrap_pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*main)(void*),
                                     void* argument) {
  const int error = __real_pthread_create(thread, attributes, main, argument);
  threadStarted = error == 0;
  return error;
}
#endif

namespace flippa {

#ifdef FLIPPA_STATIC_OPENBLAS
size_t setBlasThreads(size_t threads) {
  int count = openblas_get_parallel() == OPENBLAS_THREAD ? static_cast<int>(threads) : 1;
  // One at a time, so that the first that fails can be struck off.
  while (count > 1 && blas_num_threads < count) {
    const int running = blas_num_threads;
    threadStarted = false;
    openblas_set_num_threads(running + 1);
    if (!threadStarted) count = blas_num_threads = running;
  }
  openblas_set_num_threads(count);
  return static_cast<size_t>(count);
}

// OpenBLAS would start them all again by itself, in the way that ends the process.
void forgetBlasThreads() {
  if (&blas_num_threads != nullptr) blas_num_threads = 1;
}
#else
// There is no telling here whether OpenBLAS's threads start, so it gets none. Accelerate sees to its own.
size_t setBlasThreads(size_t /*threads*/) {
#ifndef FLIPPA_ACCELERATE
  openblas_set_num_threads(1);
#endif
  return 1;
}

void forgetBlasThreads() {}
#endif

}  // namespace flippa
