# Timings prove nothing on a busy machine, so these are a target and no tests.
add_custom_target(benchmarks USES_TERMINAL
  COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_SOURCE_DIR}/tests OMPI_ALLOW_RUN_AS_ROOT=1
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 ${FVSDG_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/benchmarks.py
    $<TARGET_FILE:fvsdg::program> ${DEAL_II_MPIEXEC})
