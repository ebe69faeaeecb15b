# Zig's Clang, which brings musl's headers and links its own libc++ statically.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_CXX_COMPILER zig c++ -target x86_64-linux-musl)
add_compile_options(-g0 -DFLIPPA_MUSL)
# Zig turns off every feature that the baseline CPU lacks, and -mavx512f does not turn this one on again.
set(FLIPPA_AVX512_FLAGS -mevex512)
