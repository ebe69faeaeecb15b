#include "kernels/dispatch.hpp"

#include <vector>

#include "kernels/cpu.hpp"
#include "support/error.hpp"

namespace flippa {
namespace {

const Kernels* selected = &kPortableKernels;

// Best first.
std::vector<const Kernels*> supportedKernels() {
  std::vector<const Kernels*> supported;
#ifdef __x86_64__
  if (cpuFeatures().avx512) supported.push_back(&kAvx512Kernels);
  if (cpuFeatures().avx2) supported.push_back(&kAvx2Kernels);
#endif
  supported.push_back(&kPortableKernels);
#ifdef FLIPPA_WIDE_KERNELS
  supported.push_back(&kWideKernels);
#endif
  return supported;
}

}  // namespace

void selectKernels(const std::string& name) {
  std::string names;
  for (const Kernels* candidate : supportedKernels()) {
    if (name.empty() || name == candidate->name) {
      selected = candidate;
      return;
    }
    names += (names.empty() ? "" : ", ") + std::string(candidate->name);
  }
  throw Error(Code::InvalidInput, "FLIPPA_SIMD is \"" + name + "\", but this CPU runs only " + names);
}

const Kernels& kernels() { return *selected; }

}  // namespace flippa
