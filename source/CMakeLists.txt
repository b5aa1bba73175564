file(GLOB sources CONFIGURE_DEPENDS */*.cc)

add_library(fvsdg SHARED ${sources})
add_library(fvsdg::fvsdg ALIAS fvsdg)
deal_ii_setup_target(fvsdg ${FVSDG_FLAVOR})
target_include_directories(fvsdg PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE .)
# Before version 9.5, deal.II's targets do not carry its include paths.
target_include_directories(fvsdg SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_options(fvsdg PUBLIC ${FVSDG_PUBLIC_FLAGS} ${FVSDG_SANITIZER_FLAGS} PRIVATE ${FVSDG_SOURCE_FLAGS})
target_compile_definitions(fvsdg PUBLIC FVSDG_VERSION="${PROJECT_VERSION}" FVSDG_SIMD_LANES=${FVSDG_SIMD_LANES})
# From version 9.5, deal.II keeps its -O2 to itself. A host or a plugin with no build type would be many times slower.
if(FVSDG_FLAVOR STREQUAL "RELEASE")
  target_compile_options(fvsdg INTERFACE "$<$<STREQUAL:$<CONFIG>,>:-O2>")
endif()
target_link_options(fvsdg PUBLIC ${FVSDG_SANITIZER_FLAGS})

# deal.II does not install the header of the muparser that it bundles.
find_path(FVSDG_MUPARSER_INCLUDE_DIR muParser.h HINTS ${MUPARSER_DIR}/include ${DEAL_II_INCLUDE_DIRS})
find_library(FVSDG_MUPARSER_LIBRARY muparser HINTS ${FVSDG_MUPARSER_INCLUDE_DIR}/../lib)
if(NOT FVSDG_MUPARSER_INCLUDE_DIR OR NOT FVSDG_MUPARSER_LIBRARY)
  message(FATAL_ERROR "muparser was not found. Install it (libmuparser-dev), or pass -DMUPARSER_DIR=<its prefix>.")
endif()
target_include_directories(fvsdg SYSTEM PRIVATE ${FVSDG_MUPARSER_INCLUDE_DIR})
target_link_libraries(fvsdg ${FVSDG_MUPARSER_LIBRARY})

# Parsing these two takes most of the time of a small file: every header of deal.II brings Sacado along.
target_precompile_headers(fvsdg PRIVATE <deal.II/base/vectorization.h>)
if(FVSDG_SIMD_LANES GREATER 0)
  target_precompile_headers(fvsdg PRIVATE <experimental/simd>)
endif()

# A layer compiles as one unit, which halves a clean build. Files that are mostly instantiations stay apart, so
# that the cores share them, and so do those that open deal.II's namespace.
set_target_properties(fvsdg PROPERTIES UNITY_BUILD ${FVSDG_UNITY} UNITY_BUILD_MODE GROUP)
foreach(source ${sources})
  file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR} ${source})
  if(NOT name MATCHES "box_kernels|built_in_(gases|scalars)|(euler|water)_law|/checkpoint\\.cc")
    get_filename_component(layer ${name} DIRECTORY)
    set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${layer})
  endif()
endforeach()

# With one lane, deal.II copies a cell's values one by one, and at -O2 GCC leaves such loops as they are.
set_property(SOURCE matrix_free/space.cc PROPERTY COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)

# For a system in one vector, deal.II's get_vector_data() binds a reference, which it never reads, to null.
if(FVSDG_SANITIZE)
  set_property(SOURCE matrix_free/space.cc APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=null)
endif()

# Hosts compile templates that the library calls, so any minor version may change the binary interface.
set_target_properties(fvsdg PROPERTIES SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
if(FVSDG_FLAVOR STREQUAL "DEBUG")
  set_target_properties(fvsdg PROPERTIES OUTPUT_NAME fvsdg_debug)
endif()

add_executable(fvsdg_program main.cc)
add_executable(fvsdg::program ALIAS fvsdg_program)
deal_ii_setup_target(fvsdg_program ${FVSDG_FLAVOR})
target_link_libraries(fvsdg_program fvsdg)
target_compile_options(fvsdg_program PRIVATE ${FVSDG_SOURCE_FLAGS})
set_target_properties(fvsdg_program PROPERTIES
  OUTPUT_NAME fvsdg EXPORT_NAME program RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/plot/fvsdg-plot ${PROJECT_BINARY_DIR}/fvsdg-plot SYMBOLIC)
