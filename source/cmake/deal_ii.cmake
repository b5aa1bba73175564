# Follows find_package(deal.II), in fvsdg's own build and in its hosts. Checks that deal.II has what fvsdg
# needs, and sets FVSDG_FLAVOR to the one of its libraries that the build type calls for: DEBUG or RELEASE.

foreach(fvsdg_feature WITH_LAPACK WITH_MPI WITH_MUPARSER WITH_P4EST WITH_TRILINOS WITH_ZLIB TRILINOS_WITH_SACADO)
  if(NOT DEAL_II_${fvsdg_feature})
    message(FATAL_ERROR "fvsdg needs a deal.II with DEAL_II_${fvsdg_feature}=ON, unlike the one in ${DEAL_II_PATH}.")
  endif()
endforeach()

if(DEAL_II_BUILD_TYPE STREQUAL "Debug" OR (CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug"))
  set(FVSDG_FLAVOR DEBUG)
else()
  set(FVSDG_FLAVOR RELEASE)
endif()

# A program with both libraries would link and then crash. With this property, CMake refuses it.
if(NOT DEAL_II_TARGET_CONFIG_INCLUDED)
  include(${DEAL_II_TARGET_CONFIG})
  set(DEAL_II_TARGET_CONFIG_INCLUDED TRUE)
endif()
foreach(fvsdg_flavor ${DEAL_II_BUILD_TYPES})
  set_target_properties(${DEAL_II_TARGET_${fvsdg_flavor}} PROPERTIES
    COMPATIBLE_INTERFACE_STRING DEAL_II_DEBUG_OR_RELEASE INTERFACE_DEAL_II_DEBUG_OR_RELEASE ${fvsdg_flavor})
endforeach()

# A packaged deal.II may ask for a linker that its package does not bring.
if(DEAL_II_LINKER_FLAGS MATCHES "-fuse-ld=([a-z]+)")
  unset(fvsdg_linker)
  find_program(fvsdg_linker ld.${CMAKE_MATCH_1} NO_CACHE)
  if(NOT fvsdg_linker)
    string(REGEX REPLACE "-fuse-ld=[a-z]+" "" DEAL_II_LINKER_FLAGS "${DEAL_II_LINKER_FLAGS}")
  endif()
endif()
