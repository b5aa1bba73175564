set_source_files_properties(files.cc PROPERTIES COMPILE_DEFINITIONS "PYTHON=\"${FVSDG_PYTHON}\"" COMPILE_OPTIONS -O0)
fvsdg_pickup_tests()
