cmake_minimum_required(VERSION 3.21)
project(interface LANGUAGES CXX)

find_package(fvsdg 1.0 REQUIRED)
add_executable(interface interface.cc)
target_link_libraries(interface fvsdg::fvsdg)
# A later release may add members at the end of an aggregate.
target_compile_options(interface PRIVATE -Wno-missing-field-initializers)

if(NOT TARGET fvsdg::program OR NOT COMMAND fvsdg_pickup_tests)
  message(FATAL_ERROR "The package lacks fvsdg::program or fvsdg_pickup_tests().")
endif()

enable_testing()
add_test(NAME library COMMAND interface)
add_test(NAME plugins COMMAND interface ${PROJECT_SOURCE_DIR}/plugins.prm --output output)
