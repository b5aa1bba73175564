# The meshes are tiny, and deal.II's headers take long to optimise.
set_source_files_properties(given_data.cc idle_choices.cc stepper.cc wrappers.cc PROPERTIES COMPILE_OPTIONS -O0)
fvsdg_pickup_tests()

add_library(test_plugin MODULE plugin.cc)
deal_ii_setup_target(test_plugin ${FVSDG_FLAVOR})
target_link_libraries(test_plugin fvsdg::fvsdg)
target_compile_options(test_plugin PRIVATE ${FVSDG_SOURCE_FLAGS} -O0)
add_dependencies(test_programs test_plugin)
fvsdg_add_python_test(plugins --plugin=$<TARGET_FILE:test_plugin>)
