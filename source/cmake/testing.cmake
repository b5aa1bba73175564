# fvsdg_pickup_tests([CATEGORY])
#
# Sets up the regressions in the current folder with deal.II's harness. For each NAME[.mpirun=N].output, or
# NAME.run_only where the exit status is all that counts, there is
#   NAME.cc   a program that is linked to fvsdg and to TEST_LIBRARIES, or
#   NAME.prm  a case for the fvsdg program, or for TEST_TARGET. A NAME.prm.in may use @SOURCE_DIR@.
# The target test_programs builds all that the tests need; build it before `ctest -j`. Call enable_testing()
# in the top folder.
function(fvsdg_pickup_tests)
  # Without it, the harness of deal.II 9.5 drops the tests, and later ones run them and compare nothing.
  find_program(NUMDIFF_EXECUTABLE numdiff HINTS ${NUMDIFF_DIR} $ENV{NUMDIFF_DIR} PATH_SUFFIXES bin)
  if(NOT NUMDIFF_EXECUTABLE)
    message(FATAL_ERROR "Regression tests need numdiff. Install it, or pass -DNUMDIFF_DIR=<its prefix>.")
  endif()

  list(APPEND TEST_LIBRARIES fvsdg::fvsdg)
  if(NOT TEST_TARGET)
    set(TEST_TARGET fvsdg_program)
  endif()

  # A host that has fvsdg as a subdirectory may not have looked for deal.II itself.
  if(NOT DEAL_II_PROJECT_CONFIG_INCLUDED)
    find_package(deal.II REQUIRED QUIET)
  endif()
  include(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/deal_ii.cmake)

  # The harness knows no other build types than deal.II's two.
  if(FVSDG_FLAVOR STREQUAL "DEBUG")
    set(CMAKE_BUILD_TYPE Debug)
  else()
    set(CMAKE_BUILD_TYPE Release)
  endif()

  get_directory_property(other_targets BUILDSYSTEM_TARGETS)
  get_directory_property(other_tests TESTS)
  deal_ii_pickup_tests(${ARGN})
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  get_directory_property(tests TESTS)
  list(REMOVE_ITEM targets ${other_targets})
  list(REMOVE_ITEM tests ${other_tests})
  list(FILTER tests EXCLUDE REGEX "^test_dependency/")

  _fvsdg_adopt_test_programs(${targets})
  _fvsdg_always_repeat(${tests})
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES
    ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/mpi_environment.cmake)
endfunction()

function(_fvsdg_adopt_test_programs)
  if(NOT TARGET test_programs)
    add_custom_target(test_programs)
  endif()
  if(TARGET "${TEST_TARGET}")
    add_dependencies(test_programs ${TEST_TARGET})
  endif()
  foreach(target ${ARGN})
    get_target_property(type ${target} TYPE)
    if(NOT type STREQUAL "EXECUTABLE")
      continue()
    endif()
    add_dependencies(test_programs ${target})
    get_target_property(sources ${target} SOURCES)
    foreach(source ${sources})
      if(source MATCHES "interrupt_guard\\.cc$")
        # The harness renews this empty file for each run. Compiling it would have tests that run side by
        # side link programs and write the build tool's database at the same time.
        set_property(SOURCE ${source} PROPERTY HEADER_FILE_ONLY ON)
      else()
        get_property(own_flags SOURCE ${source} PROPERTY COMPILE_OPTIONS)
        set_property(SOURCE ${source} PROPERTY COMPILE_OPTIONS ${FVSDG_SOURCE_FLAGS} ${own_flags})
      endif()
    endforeach()
  endforeach()
endfunction()

# The harness keeps a test's output until its program changes, and so misses a changed case, mesh or plugin.
# The variable has the fvsdg program leave out timings, and write its files to results/.
function(_fvsdg_always_repeat)
  foreach(test ${ARGN})
    set_property(TEST ${test} APPEND PROPERTY ENVIRONMENT FVSDG_REGRESSION=1)
    get_test_property(${test} WORKING_DIRECTORY directory)
    add_custom_command(OUTPUT ${directory}/repeat COMMAND ${CMAKE_COMMAND} -E true COMMENT "")
    set_property(SOURCE ${directory}/repeat PROPERTY SYMBOLIC ON)
    add_custom_command(OUTPUT ${directory}/output APPEND DEPENDS ${directory}/repeat)
  endforeach()
endfunction()
