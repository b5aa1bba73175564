# CTest reads this before it starts any test. Other MPIs than Open MPI ignore these variables.

function(fvsdg_default_environment name value)
  if(NOT DEFINED ENV{${name}})
    set(ENV{${name}} ${value})
  endif()
endfunction()

# Allow root, and more ranks than cores.
fvsdg_default_environment(OMPI_ALLOW_RUN_AS_ROOT 1)
fvsdg_default_environment(OMPI_ALLOW_RUN_AS_ROOT_CONFIRM 1)
fvsdg_default_environment(OMPI_MCA_rmaps_base_oversubscribe 1)
fvsdg_default_environment(PRTE_MCA_rmaps_default_mapping_policy :oversubscribe)

# Tests that run side by side must neither be bound to the same cores nor spin on them.
fvsdg_default_environment(OMPI_MCA_hwloc_base_binding_policy none)
fvsdg_default_environment(PRTE_MCA_hwloc_default_binding_policy none)
fvsdg_default_environment(OMPI_MCA_mpi_yield_when_idle 1)

# Start fast: shared memory only. Containers forbid the single copy.
fvsdg_default_environment(OMPI_MCA_pml ob1)
fvsdg_default_environment(OMPI_MCA_btl self,vader)
fvsdg_default_environment(OMPI_MCA_btl_vader_single_copy_mechanism none)
