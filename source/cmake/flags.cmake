# Sets the compiler flags that fvsdg adds to deal.II's:
#   FVSDG_PUBLIC_FLAGS    for the library and all that uses it
#   FVSDG_SANITIZER_FLAGS likewise, and for the linker too
#   FVSDG_SOURCE_FLAGS    for our own sources; they must follow deal.II's, to win over them
# and FVSDG_SIMD_LANES, the width of the kernels under these flags (0 where deal.II sets it).

set(FVSDG_PUBLIC_FLAGS -fno-math-errno)
if(FVSDG_NATIVE)
  list(APPEND FVSDG_PUBLIC_FLAGS -march=native)
endif()

set(FVSDG_SANITIZER_FLAGS "")
if(FVSDG_SANITIZE)
  set(FVSDG_SANITIZER_FLAGS -fsanitize=address,undefined -fno-sanitize-recover=all)
  set(FVSDG_SOURCE_FLAGS -g1)
elseif(CMAKE_BUILD_TYPE MATCHES "Deb")
  set(FVSDG_SOURCE_FLAGS "")
else()
  # Debug information and blanket unrolling cost much compile time; the kernels unroll where it pays.
  # Unless functions are aligned, a kernel's speed changes by a tenth with the place that the linker gives it.
  set(FVSDG_SOURCE_FLAGS -g0 -fno-unroll-all-loops -fno-unroll-loops -fno-semantic-interposition -falign-functions=64)
endif()
if(FVSDG_WERROR)
  list(APPEND FVSDG_SOURCE_FLAGS -Werror)
endif()

# fvsdg_count_lanes(FLAG...) compiles and runs a probe, unless it has done so for the same flags.
function(fvsdg_count_lanes)
  set(key "${CMAKE_CXX_FLAGS};${ARGN}")
  if(key STREQUAL "${FVSDG_SIMD_PROBED}")
    return()
  endif()
  set(probe ${PROJECT_BINARY_DIR}/CMakeFiles/lanes.cc)
  file(WRITE ${probe} [[
#if __has_include(<experimental/simd>)
#include <experimental/simd>
#endif
int main()
{
#ifdef __cpp_lib_experimental_parallel_simd
  return std::experimental::native_simd<double>::size();
#endif
}
]])
  try_run(FVSDG_SIMD_LANES FVSDG_SIMD_COMPILED ${PROJECT_BINARY_DIR} ${probe}
    COMPILE_DEFINITIONS -std=c++17 ${ARGN} COMPILE_OUTPUT_VARIABLE log)
  if(NOT FVSDG_SIMD_COMPILED OR NOT FVSDG_SIMD_LANES MATCHES "^[0-9]+$")
    message(FATAL_ERROR "A small program does not compile or run with these flags. "
      "If -march=native is the cause, pass -DFVSDG_NATIVE=OFF.\n${log}")
  endif()
  set(FVSDG_SIMD_PROBED "${key}" CACHE INTERNAL "")
endfunction()

separate_arguments(machine_flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS}")
list(FILTER machine_flags INCLUDE REGEX "^-m")
fvsdg_count_lanes(${machine_flags} ${FVSDG_PUBLIC_FLAGS})
