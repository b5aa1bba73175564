cmake_minimum_required(VERSION 3.21)
project(isothermal LANGUAGES CXX)

find_package(fvsdg 1.0 REQUIRED)
add_library(isothermal MODULE isothermal.cc)
target_link_libraries(isothermal fvsdg::fvsdg)

enable_testing()
add_test(NAME run COMMAND fvsdg::program ${PROJECT_SOURCE_DIR}/collision.prm --output output
  --set Plugins=$<TARGET_FILE:isothermal>)
add_test(NAME error COMMAND ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/check.cmake)
set_tests_properties(run PROPERTIES FIXTURES_SETUP output)
set_tests_properties(error PROPERTIES FIXTURES_REQUIRED output)
