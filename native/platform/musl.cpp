// The functions of glibc that Debian's OpenBLAS calls and musl lacks. The checked ones go without their check.

#ifdef FLIPPA_MUSL
#include <sched.h>

#include <climits>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#define FLIPPA_RETURN_WITH_ARGUMENTS(call) \
  va_list arguments;                       \
  va_start(arguments, format);             \
  const int written = call;                \
  va_end(arguments);                       \
  return written

extern "C" {
int __printf_chk(int, const char* format, ...) { FLIPPA_RETURN_WITH_ARGUMENTS(vprintf(format, arguments)); }
int __fprintf_chk(FILE* file, int, const char* format, ...) {
  FLIPPA_RETURN_WITH_ARGUMENTS(vfprintf(file, format, arguments));
}
int __sprintf_chk(char* text, int, size_t room, const char* format, ...) {
  FLIPPA_RETURN_WITH_ARGUMENTS(vsnprintf(text, room < INT_MAX ? room : INT_MAX, format, arguments));
}
int __snprintf_chk(char* text, size_t length, int, size_t, const char* format, ...) {
  FLIPPA_RETURN_WITH_ARGUMENTS(vsnprintf(text, length, format, arguments));
}
char* __strcat_chk(char* text, const char* tail, size_t) { return strcat(text, tail); }
void* __memset_chk(void* block, int value, size_t bytes, size_t) { return memset(block, value, bytes); }
cpu_set_t* __sched_cpualloc(size_t count) { return CPU_ALLOC(count); }
void __sched_cpufree(cpu_set_t* set) { CPU_FREE(set); }
}
#endif
