cmake_minimum_required(VERSION 3.21)
project(blast LANGUAGES CXX)

find_package(fvsdg 1.1 REQUIRED)
add_executable(blast blast.cc)
target_link_libraries(blast fvsdg::fvsdg)

# The program checks its own result.
enable_testing()
add_test(NAME blast COMMAND blast)
