# Links the addon against OpenBLAS, or against Accelerate on a Mac that has none.

target_include_directories(flippa SYSTEM PRIVATE native/platform/blas)

if(NOT FLIPPA_ACCELERATE)
  if(FLIPPA_BLAS_ROOT OR FLIPPA_STATIC)
    list(PREPEND CMAKE_FIND_LIBRARY_SUFFIXES ${CMAKE_STATIC_LIBRARY_SUFFIX})
  endif()
  if(FLIPPA_BLAS_ROOT)
    file(GLOB hints ${FLIPPA_BLAS_ROOT}/usr/lib/*-linux-gnu ${FLIPPA_BLAS_ROOT}/usr/lib/gcc/*/*)
    set(search HINTS ${hints} NO_DEFAULT_PATH)
  else()
    set(search HINTS /opt/homebrew/opt/openblas/lib /usr/local/opt/openblas/lib ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES}
      ENV LIBRARY_PATH)
  endif()
  find_library(OPENBLAS_LIBRARY NAMES openblas libopenblas PATH_SUFFIXES openblas-pthread openblas ${search})
endif()

if(NOT OPENBLAS_LIBRARY)
  if(NOT APPLE)
    message(FATAL_ERROR "OpenBLAS was not found.")
  endif()
  target_compile_definitions(flippa PRIVATE FLIPPA_ACCELERATE)
  target_link_libraries(flippa PRIVATE "-framework Accelerate")
  return()
endif()

target_link_libraries(flippa PRIVATE ${OPENBLAS_LIBRARY})
if(OPENBLAS_LIBRARY MATCHES "\\.a$")
  # An OpenBLAS built with NOFORTRAN needs none.
  find_library(GFORTRAN_LIBRARY gfortran ${search})
  target_link_libraries(flippa PRIVATE $<$<BOOL:${GFORTRAN_LIBRARY}>:${GFORTRAN_LIBRARY}>)
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    include(native/platform/static-openblas.cmake)
  endif()
elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Some distributions build OpenBLAS without LAPACK.
  find_library(LAPACK_LIBRARY lapack ${search})
  target_link_libraries(flippa PRIVATE $<$<BOOL:${LAPACK_LIBRARY}>:${LAPACK_LIBRARY}>)
  # initfirst runs the addon's constructors before OpenBLAS's: see scheduler/blas_threads.cpp. With now, a missing
  # routine fails the load, which flippa survives, rather than a call.
  target_link_options(flippa PRIVATE LINKER:--as-needed LINKER:-z,initfirst LINKER:-z,now)
endif()
