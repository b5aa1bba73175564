# CTest reads this before it starts any test. Other MPIs than Open MPI ignore these variables.

# Each folder includes it.
if(fvsdg_mapping)
  return()
endif()

function(fvsdg_default_environment name value)
  if(NOT DEFINED ENV{${name}})
    set(ENV{${name}} ${value})
  endif()
endfunction()

# Open MPI 6 has other names for these two, and prints a warning on the old ones into each test's output.
execute_process(COMMAND mpirun --version OUTPUT_VARIABLE fvsdg_mpi ERROR_QUIET)
if(fvsdg_mpi MATCHES "Open MPI\\) ([0-9]+)" AND CMAKE_MATCH_1 GREATER_EQUAL 6)
  set(fvsdg_mapping PRTE_MCA_mapby)
  set(fvsdg_binding PRTE_MCA_bindto)
else()
  set(fvsdg_mapping PRTE_MCA_rmaps_default_mapping_policy)
  set(fvsdg_binding PRTE_MCA_hwloc_default_binding_policy)
endif()

# Allow root, and more ranks than cores.
fvsdg_default_environment(OMPI_ALLOW_RUN_AS_ROOT 1)
fvsdg_default_environment(OMPI_ALLOW_RUN_AS_ROOT_CONFIRM 1)
fvsdg_default_environment(OMPI_MCA_rmaps_base_oversubscribe 1)
fvsdg_default_environment(${fvsdg_mapping} :oversubscribe)

# Tests that run side by side must neither be bound to the same cores nor spin on them.
fvsdg_default_environment(OMPI_MCA_hwloc_base_binding_policy none)
fvsdg_default_environment(${fvsdg_binding} none)
fvsdg_default_environment(OMPI_MCA_mpi_yield_when_idle 1)

# Start fast: shared memory only. Containers forbid the single copy.
fvsdg_default_environment(OMPI_MCA_pml ob1)
fvsdg_default_environment(OMPI_MCA_btl self,vader)
fvsdg_default_environment(OMPI_MCA_btl_vader_single_copy_mechanism none)
