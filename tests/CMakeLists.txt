# Each folder with a CMakeLists.txt holds tests. That file calls fvsdg_pickup_tests() for its .cc and .prm
# tests (see source/cmake/testing.cmake), and fvsdg_add_python_test() for each script.

include(${PROJECT_SOURCE_DIR}/source/cmake/python.cmake)
if(NOT FVSDG_PYTHON)
  message(FATAL_ERROR "The tests need a Python with matplotlib, meshio and numpy; name one with -DFVSDG_PYTHON.")
endif()

# fvsdg_add_python_test(NAME [ARGUMENT]...)
#
# Adds the test FOLDER/NAME, which runs `NAME.py PROGRAM MPIEXEC [ARGUMENT]...` in a directory of its own and
# passes on status 0. The script can import the modules in tests/.
function(fvsdg_add_python_test name)
  get_filename_component(category ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  if(TEST_PICKUP_REGEX AND NOT "${category}/${name}" MATCHES "${TEST_PICKUP_REGEX}")
    return()
  endif()
  set(directory ${CMAKE_CURRENT_BINARY_DIR}/${name}.python)
  file(MAKE_DIRECTORY ${directory})
  add_test(NAME ${category}/${name} WORKING_DIRECTORY ${directory}
    COMMAND ${FVSDG_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}.py
      $<TARGET_FILE:fvsdg::program> ${DEAL_II_MPIEXEC} ${ARGN})
  set_tests_properties(${category}/${name} PROPERTIES TIMEOUT 600
    ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests;FVSDG_SOURCE_DIR=${PROJECT_SOURCE_DIR}")
endfunction()

include_directories(${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/source)
add_compile_definitions(FVSDG_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_property(DIRECTORY PROPERTY TEST_INCLUDE_FILES ${PROJECT_SOURCE_DIR}/source/cmake/mpi_environment.cmake)

file(GLOB layers CONFIGURE_DEPENDS */CMakeLists.txt)
list(REMOVE_ITEM layers ${CMAKE_CURRENT_SOURCE_DIR}/sanitizers/CMakeLists.txt) # A project of its own.
foreach(layer ${layers})
  get_filename_component(layer ${layer} DIRECTORY)
  add_subdirectory(${layer})
endforeach()
