# A short part of the suite against deal.II's debug library, under sanitizers. From this folder:
#   cmake --preset sanitizers && cmake --build --preset sanitizers && ctest --preset sanitizers
# The preset's TEST_PICKUP_REGEX chooses the tests. This is also a host that uses add_subdirectory.

cmake_minimum_required(VERSION 3.21)
project(fvsdg_sanitizers LANGUAGES CXX)

include(../../source/cmake/ccache.cmake)
enable_testing()
add_subdirectory(../.. fvsdg)
