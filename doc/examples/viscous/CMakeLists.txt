cmake_minimum_required(VERSION 3.21)
project(becker LANGUAGES CXX)

find_package(fvsdg 1.1 REQUIRED)
add_executable(becker becker.cc)
target_link_libraries(becker fvsdg::fvsdg)

# The program checks its own result.
enable_testing()
add_test(NAME becker COMMAND becker)
