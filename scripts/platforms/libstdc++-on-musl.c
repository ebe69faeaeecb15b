// Bun wants a libstdc++, and the only one at hand was built for glibc. These are the symbols that it misses on musl.
// The addon has its own C++ library, and uses none of this.
unsigned long strftime_l(char* text, unsigned long room, const char* format, const void* time, void* locale);
unsigned long __strftime_l(char* text, unsigned long room, const char* format, const void* time, void* locale) {
  return strftime_l(text, room, format, time, locale);
}
unsigned __cpu_model[4];
void __cpu_indicator_init(void) {}
