add_library(traffic_counter MODULE traffic_counter.cc)
find_package(MPI REQUIRED COMPONENTS C)
target_link_libraries(traffic_counter MPI::MPI_C)
target_compile_definitions(traffic_counter PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
add_dependencies(test_programs traffic_counter)
set(counter --counter=$<TARGET_FILE:traffic_counter>)

# A sanitizer must be the first library to be loaded.
if(NOT FVSDG_SANITIZE)
  fvsdg_add_python_test(messages ${counter})
endif()

add_library(benchmark_mhd MODULE EXCLUDE_FROM_ALL mhd.cc)
deal_ii_setup_target(benchmark_mhd ${FVSDG_FLAVOR})
target_link_libraries(benchmark_mhd fvsdg::fvsdg)
target_compile_options(benchmark_mhd PRIVATE ${FVSDG_SOURCE_FLAGS})

# Timings prove nothing on a busy machine, so these are a target and no tests.
add_custom_target(benchmarks USES_TERMINAL
  COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_SOURCE_DIR}/tests OMPI_ALLOW_RUN_AS_ROOT=1
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe ${FVSDG_PYTHON} -B
    ${CMAKE_CURRENT_SOURCE_DIR}/benchmarks.py $<TARGET_FILE:fvsdg::program> ${DEAL_II_MPIEXEC} ${counter}
    --mhd=$<TARGET_FILE:benchmark_mhd>)
