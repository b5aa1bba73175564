cmake_minimum_required(VERSION 3.21)
project(shock LANGUAGES CXX)

find_package(fvsdg 1.0 REQUIRED)
add_executable(shock shock.cc)
target_link_libraries(shock fvsdg::fvsdg)

# The program checks its own result.
enable_testing()
add_test(NAME shock COMMAND shock)
