cmake_minimum_required(VERSION 3.21)
project(wave LANGUAGES CXX)

find_package(fvsdg 1.0 REQUIRED)
add_executable(wave wave.cc)
target_link_libraries(wave fvsdg::fvsdg)

# The program checks its own result.
enable_testing()
add_test(NAME wave COMMAND wave)
