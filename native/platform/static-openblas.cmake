# Fits a static OpenBLAS to the addon, on Linux.

# See scheduler/blas_threads.cpp.
target_compile_definitions(flippa PRIVATE FLIPPA_STATIC_OPENBLAS)
target_link_options(flippa PRIVATE LINKER:-wrap,pthread_create)

# OpenBLAS's destructor frees buffers that a call may still be using when the process exits. A copy of its object file
# without the destructor takes the place of the archive's.
set(folder ${CMAKE_BINARY_DIR}/openblas)
file(MAKE_DIRECTORY ${folder})
execute_process(COMMAND ${CMAKE_AR} x ${OPENBLAS_LIBRARY} memory.o WORKING_DIRECTORY ${folder})
execute_process(COMMAND ${CMAKE_OBJCOPY} --remove-section=.fini_array* memory.o WORKING_DIRECTORY ${folder}
  RESULT_VARIABLE failed)
if(failed)
  message(FATAL_ERROR "${CMAKE_OBJCOPY} could not copy memory.o from ${OPENBLAS_LIBRARY}.")
endif()
target_sources(flippa PRIVATE ${folder}/memory.o)

# OpenBLAS has a table of kernels for each kind of CPU, and the tables pull in every kernel. Three quarters of that code
# is for complex numbers and single precision. Defining those symbols first keeps the linker from taking them:
#   - a kernel, whose name ends in that of its CPU, becomes a trap;
#   - any other routine refers to an undefined symbol, so that code which could reach a trap does not link.
set(left_out "^(cblas_)?i?[csz]")
set(kept "^(cblas_(i?d|xerbla)|syrk_thread|support_)")

execute_process(COMMAND ${CMAKE_NM} --extern-only --defined-only ${OPENBLAS_LIBRARY} OUTPUT_VARIABLE listing ERROR_QUIET)
string(REGEX MATCHALL " D gotoblas_[A-Z0-9_]+" cpus "${listing}")
if(NOT cpus) # It was built for one kind of CPU, and has no tables.
  return()
endif()
list(TRANSFORM cpus REPLACE " D gotoblas" "")
list(JOIN cpus "|" cpus)
string(REGEX MATCHALL " T [A-Za-z0-9_]+" routines "${listing}")
list(TRANSFORM routines REPLACE " T " "")
list(REMOVE_DUPLICATES routines)
list(FILTER routines INCLUDE REGEX "${left_out}")
list(FILTER routines EXCLUDE REGEX "${kept}")

set(kernels ${routines})
list(FILTER kernels INCLUDE REGEX "(${cpus})$")
list(FILTER routines EXCLUDE REGEX "(${cpus})$")
list(TRANSFORM kernels REPLACE ".+" "trap \\0\n")
list(TRANSFORM routines REPLACE ".+" "refuse \\0\n")
string(JOIN "" definitions ${kernels} ${routines})
configure_file(${CMAKE_CURRENT_LIST_DIR}/left_out.cpp.in ${folder}/left_out.cpp @ONLY)
target_sources(flippa PRIVATE ${folder}/left_out.cpp)
