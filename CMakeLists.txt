cmake_minimum_required(VERSION 3.18)
set(CMAKE_OSX_DEPLOYMENT_TARGET 13.3 CACHE STRING "The first macOS with the present interface to Accelerate")
project(flippa CXX)

set(FLIPPA_BLAS_ROOT "" CACHE PATH "Debian's unpacked archives, to link statically instead of the system's OpenBLAS")
set(FLIPPA_SANITIZE "" CACHE STRING "The value for -fsanitize")
option(FLIPPA_STATIC "Prefer static libraries" OFF)
option(FLIPPA_ACCELERATE "On a Mac, use Accelerate even if there is an OpenBLAS" OFF)
option(FLIPPA_STRIP "Leave out the table of symbols" OFF)
option(FLIPPA_WIDE_KERNELS "For tests, also compile the layouts and loops of AVX-512 without its instructions" OFF)
option(FLIPPA_STRICT "Treat warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Threads REQUIRED)
include_directories(native)

if(MSVC)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    message(FATAL_ERROR "The kernels use Clang's and GCC's vector types. Build with the ClangCL toolset.")
  endif()
  add_compile_definitions(NOMINMAX _CRT_SECURE_NO_WARNINGS)
else()
  add_compile_options(-Wall -Wextra -Wshadow -ffunction-sections -fdata-sections $<$<BOOL:${FLIPPA_STRICT}>:-Werror>)
endif()
if(FLIPPA_SANITIZE)
  add_compile_options(-fsanitize=${FLIPPA_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -O1 -g1)
  add_link_options(-fsanitize=${FLIPPA_SANITIZE})
endif()

file(GLOB sources CONFIGURE_DEPENDS native/*/*.cpp)
list(FILTER sources EXCLUDE REGEX "kernels/kernels.cpp$")
add_library(flippa SHARED ${sources} ${CMAKE_JS_SRC})
set_target_properties(flippa PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(flippa SYSTEM PRIVATE ${CMAKE_JS_INC})
target_link_libraries(flippa PRIVATE Threads::Threads ${CMAKE_JS_LIB})
target_compile_definitions(flippa PRIVATE
  NAPI_CPP_EXCEPTIONS
  NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS # A worker may be terminated in mid-call.
  NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED)
include(native/blas.cmake)
# This saves a third of a whole build. Everyday builds go without, as it would hide a missing include and defeat ccache.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND (FLIPPA_STRICT OR CMAKE_CROSSCOMPILING))
  target_precompile_headers(flippa PRIVATE <algorithm> <array> <atomic> <chrono> <cmath> <condition_variable>
    <functional> <memory> <mutex> <optional> <stdexcept> <string> <variant> <vector>)
endif()

# One source, compiled for each instruction set; kernels/dispatch.cpp picks among them at run time.
function(add_kernels name table)
  add_library(${name} OBJECT native/kernels/kernels.cpp)
  target_compile_definitions(${name} PRIVATE FLIPPA_KERNELS=${table} FLIPPA_KERNELS_NAME="${name}")
  target_compile_options(${name} PRIVATE ${ARGN} $<$<NOT:$<BOOL:${MSVC}>>:-ffp-contract=fast>)
  target_link_libraries(flippa PRIVATE ${name})
endfunction()
add_kernels(portable kPortableKernels)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernels(avx2 kAvx2Kernels -mavx2 -mfma)
  add_kernels(avx512 kAvx512Kernels -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma ${FLIPPA_AVX512_FLAGS})
  if(FLIPPA_WIDE_KERNELS)
    add_kernels(wide kWideKernels -DFLIPPA_WIDE -Wno-psabi -O1)
    target_compile_definitions(flippa PRIVATE FLIPPA_WIDE_KERNELS)
  endif()
endif()

if(FLIPPA_STRIP AND NOT APPLE AND NOT MSVC)
  target_link_options(flippa PRIVATE -s)
endif()
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # gc-sections drops the parts of libgfortran that are not position-independent. The list of exports keeps another
  # BLAS or C++ library from capturing ours. nodelete keeps the pool's code mapped when the last worker ends.
  target_link_options(flippa PRIVATE LINKER:--gc-sections LINKER:-z,nodelete
    LINKER:--version-script,${CMAKE_SOURCE_DIR}/native/platform/exports.map)
elseif(APPLE)
  target_link_options(flippa PRIVATE LINKER:-dead_strip)
elseif(MINGW)
  # The names for platform/windows.cpp.
  file(STRINGS node_modules/node-api-headers/def/node_api.def imports REGEX "^(napi|node_api)_")
  list(TRANSFORM imports REPLACE ".+" "FLIPPA_IMPORT(\\0)\n")
  string(JOIN "" imports ${imports})
  file(CONFIGURE OUTPUT node_api_imports.inc CONTENT "${imports}")
  target_include_directories(flippa PRIVATE ${CMAKE_BINARY_DIR})
  set_target_properties(flippa PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/Release)
elseif(MSVC AND CMAKE_JS_NODELIB_DEF)
  target_link_libraries(flippa PRIVATE delayimp) # For cmake-js's /DELAYLOAD.
  execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET} ${CMAKE_STATIC_LINKER_FLAGS})
endif()
