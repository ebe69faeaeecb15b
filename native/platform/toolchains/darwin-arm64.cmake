# Zig's Clang, with no SDK. It shows that the Mac's configuration compiles and links; a Mac builds the binary that ships.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(CMAKE_CXX_COMPILER zig c++ -target aarch64-macos.13.3)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
add_compile_options(-g0)
add_link_options(-F${CMAKE_CURRENT_LIST_DIR}/frameworks "SHELL:-undefined dynamic_lookup")
