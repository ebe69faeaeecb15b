# Debian's MinGW. It is patched to use unaligned AVX moves, as GCC does not align the stack for them on Windows.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
add_link_options(-static)
