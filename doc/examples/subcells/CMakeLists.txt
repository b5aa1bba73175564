cmake_minimum_required(VERSION 3.21)
project(collision LANGUAGES CXX)

find_package(fvsdg 1.1 REQUIRED)
add_executable(collision collision.cc)
target_link_libraries(collision fvsdg::fvsdg)

# The program checks its own result.
enable_testing()
add_test(NAME collision COMMAND collision)
