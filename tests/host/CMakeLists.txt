# The meshes are tiny, and deal.II's headers take long to optimise.
set_source_files_properties(given_data.cc idle_choices.cc stepper.cc wrappers.cc PROPERTIES COMPILE_OPTIONS -O0)
fvsdg_pickup_tests()

foreach(plugin plugin terms_plugin coefficients_plugin)
  add_library(test_${plugin} MODULE ${plugin}.cc)
  deal_ii_setup_target(test_${plugin} ${FVSDG_FLAVOR})
  target_link_libraries(test_${plugin} fvsdg::fvsdg)
  target_compile_options(test_${plugin} PRIVATE ${FVSDG_SOURCE_FLAGS} -O0)
  add_dependencies(test_programs test_${plugin})
endforeach()
fvsdg_add_python_test(plugins --plugin=$<TARGET_FILE:test_plugin>)
fvsdg_add_python_test(terms --plugin=$<TARGET_FILE:test_terms_plugin>)
fvsdg_add_python_test(coefficients --plugin=$<TARGET_FILE:test_coefficients_plugin>)
