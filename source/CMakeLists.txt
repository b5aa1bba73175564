file(GLOB sources CONFIGURE_DEPENDS */*.cc)
set_source_files_properties(${sources} main.cc PROPERTIES COMPILE_OPTIONS "${FVSDG_SOURCE_FLAGS}")

add_library(fvsdg SHARED ${sources})
add_library(fvsdg::fvsdg ALIAS fvsdg)
deal_ii_setup_target(fvsdg ${FVSDG_FLAVOR})
target_include_directories(fvsdg PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
# Before version 9.5, deal.II's targets do not carry its include paths.
target_include_directories(fvsdg SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_options(fvsdg PUBLIC ${FVSDG_PUBLIC_FLAGS} ${FVSDG_SANITIZER_FLAGS})
target_compile_definitions(fvsdg PUBLIC FVSDG_VERSION="${PROJECT_VERSION}" FVSDG_SIMD_LANES=${FVSDG_SIMD_LANES})
target_link_options(fvsdg PUBLIC ${FVSDG_SANITIZER_FLAGS})

# Hosts compile templates that the library calls, so any minor version may change the binary interface.
set_target_properties(fvsdg PROPERTIES SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
if(FVSDG_FLAVOR STREQUAL "DEBUG")
  set_target_properties(fvsdg PROPERTIES OUTPUT_NAME fvsdg_debug)
endif()

file(GLOB main CONFIGURE_DEPENDS main.cc)
if(main)
  add_executable(fvsdg_program main.cc)
  add_executable(fvsdg::program ALIAS fvsdg_program)
  deal_ii_setup_target(fvsdg_program ${FVSDG_FLAVOR})
  target_link_libraries(fvsdg_program fvsdg)
  set_target_properties(fvsdg_program PROPERTIES
    OUTPUT_NAME fvsdg EXPORT_NAME program RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
else()
  add_executable(fvsdg::program IMPORTED GLOBAL)
  set_target_properties(fvsdg::program PROPERTIES IMPORTED_LOCATION ${PROJECT_BINARY_DIR}/fvsdg)
endif()

file(GLOB plot CONFIGURE_DEPENDS plot/fvsdg-plot)
if(plot)
  configure_file(plot/fvsdg-plot ${PROJECT_BINARY_DIR}/fvsdg-plot COPYONLY)
endif()
