# The Python on PATH may not see the distribution's packages.
find_program(FVSDG_PYTHON_ON_PATH python3)
set(python /usr/bin/python3)
execute_process(COMMAND ${FVSDG_PYTHON_ON_PATH} -c "import matplotlib, meshio" RESULT_VARIABLE status ERROR_QUIET)
if(status EQUAL 0)
  set(python ${FVSDG_PYTHON_ON_PATH})
endif()

# The harness repeats a test only when its program has changed, so the program depends on its scripts.
file(GLOB scripts *.py ${PROJECT_SOURCE_DIR}/source/plot/*)
set_source_files_properties(files.cc PROPERTIES
  OBJECT_DEPENDS "${scripts}" COMPILE_DEFINITIONS "PYTHON=\"${python}\"" COMPILE_OPTIONS "-O0;-g0")
deal_ii_pickup_tests()
