cmake_minimum_required(VERSION 3.21)
project(tube LANGUAGES CXX)

find_package(fvsdg 1.0 REQUIRED)
add_executable(tube tube.cc)
target_link_libraries(tube fvsdg::fvsdg)

# The program checks its own result.
enable_testing()
add_test(NAME tube COMMAND tube)
