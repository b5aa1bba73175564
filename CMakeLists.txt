cmake_minimum_required(VERSION 3.21)
project(fvsdg VERSION 1.1.0 LANGUAGES C CXX
  DESCRIPTION "Discontinuous Galerkin for conservation laws with shocks, on deal.II")

option(FVSDG_NATIVE "Use this machine's instruction set; OFF gives a portable build" ON)
option(FVSDG_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(FVSDG_WERROR "Treat compiler warnings as errors" OFF)
option(FVSDG_UNITY "Compile each layer as one unit; OFF rebuilds faster after an edit" ON)
option(FVSDG_TESTS "Set up the test suite (needs numdiff)" OFF)
option(FVSDG_INSTALL "Add the rules that install fvsdg" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  include(source/cmake/ccache.cmake)
endif()

find_package(deal.II 9.4 QUIET HINTS ${deal.II_DIR} ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 or later was not found. Pass -DDEAL_II_DIR=<its prefix>, "
    "or run ./quickstart --build to install it.")
endif()

include(source/cmake/deal_ii.cmake)
include(source/cmake/flags.cmake)
include(source/cmake/testing.cmake)
add_subdirectory(source)

if(FVSDG_INSTALL)
  include(source/cmake/install.cmake)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(source/cmake/packages.cmake)
  add_subdirectory(doc)
endif()

if(FVSDG_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
