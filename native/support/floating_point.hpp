#pragma once

#include <algorithm>
#include <cmath>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace flippa {

// The e that puts magnitude / 2^e in [1, 2), held to where 2^e and 2^-e are both normal doubles.
inline int exponentOf(double magnitude) { return magnitude == 0 ? 0 : std::clamp(std::ilogb(magnitude), -1022, 1022); }

// Treats denormals as zero on this thread. Beside data scaled to about 1 they are nothing, and x86 is slow on them.
class FlushDenormals {
 public:
  // A new thread starts in the mode of the one that made it, and would then lose denormal input.
  static void undoInherited() {
#ifdef __x86_64__
    _mm_setcsr(_mm_getcsr() & ~kFlushInputsAndResults);
#endif
  }

#ifdef __x86_64__
  FlushDenormals() { _mm_setcsr(saved_ | kFlushInputsAndResults); }
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned kFlushInputsAndResults = 0x8040;
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace flippa
