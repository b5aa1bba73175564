# The least that a host does. .ci/package builds it in each of the ways to get fvsdg.

cmake_minimum_required(VERSION 3.24)
project(host LANGUAGES CXX)

if(HOST_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(fvsdg GIT_REPOSITORY ${HOST_GIT_URL} GIT_TAG ${HOST_GIT_TAG} OVERRIDE_FIND_PACKAGE)
  FetchContent_MakeAvailable(fvsdg)
else()
  find_package(fvsdg 1.0 REQUIRED)
endif()

add_executable(host tests/sound.cc)
target_link_libraries(host fvsdg::fvsdg)
if(HOST_FLAVOR)
  deal_ii_setup_target(host ${HOST_FLAVOR})
endif()

enable_testing()
add_subdirectory(tests)

# The examples and a case, against the fetched copy.
if(HOST_GIT_URL)
  file(GLOB examples ${fvsdg_SOURCE_DIR}/doc/examples/*/CMakeLists.txt)
  foreach(example ${examples})
    cmake_path(GET example PARENT_PATH example)
    cmake_path(GET example FILENAME name)
    add_subdirectory(${example} examples/${name})
  endforeach()
  add_test(NAME sod COMMAND fvsdg::program ${fvsdg_SOURCE_DIR}/prm/euler/sod.prm)
endif()
