# conda-forge's GCC, whose sysroot holds glibc 2.28.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER aarch64-conda-linux-gnu-g++)
# GCC's own specs, since conda-forge's would write the compiler's folder into the binary's search path.
add_link_options(-specs=builtin.specs -static-libstdc++ -static-libgcc)
