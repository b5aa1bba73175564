# The meshes are tiny, and deal.II's headers take long to optimise.
set_source_files_properties(evaluators.cc operators.cc PROPERTIES COMPILE_OPTIONS -O0)
fvsdg_pickup_tests()
fvsdg_add_python_test(back_ends)

# Where deal.II has one lane, the evaluators are tried with four too: a copy of its config.h allows them, and
# four_lanes.cc compiles what its library then lacks. That file knows the templates of version 9.4.
find_file(FVSDG_DEAL_II_CONFIG deal.II/base/config.h HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
file(READ ${FVSDG_DEAL_II_CONFIG} config)
set(width "#define DEAL_II_VECTORIZATION_WIDTH_IN_BITS")
if(DEAL_II_VERSION VERSION_LESS 9.5 AND config MATCHES "${width} 0" AND FVSDG_SIMD_LANES GREATER_EQUAL 4
    AND (NOT TEST_PICKUP_REGEX OR "matrix_free/four_lanes" MATCHES "${TEST_PICKUP_REGEX}"))
  string(REPLACE "${width} 0" "${width} 256" config "${config}")
  file(GENERATE OUTPUT wide/deal.II/base/config.h CONTENT "${config}")

  add_executable(four_lanes four_lanes.cc)
  deal_ii_setup_target(four_lanes ${FVSDG_FLAVOR})
  target_link_libraries(four_lanes fvsdg::fvsdg)
  target_include_directories(four_lanes SYSTEM BEFORE PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/wide)
  target_compile_definitions(four_lanes PRIVATE FVSDG_FOUR_LANES)
  target_compile_options(four_lanes PRIVATE ${FVSDG_SOURCE_FLAGS} -O0)
  add_dependencies(test_programs four_lanes)
  add_test(NAME matrix_free/four_lanes COMMAND four_lanes)
endif()
