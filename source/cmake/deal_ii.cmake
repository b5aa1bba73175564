# Finds deal.II and checks that it has what fvsdg needs.

find_package(deal.II 9.4 QUIET HINTS ${deal.II_DIR} ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 or later was not found. Pass -DDEAL_II_DIR=<its prefix>, "
    "or run ./quickstart --build to install it.")
endif()
foreach(feature MPI P4EST TRILINOS MUPARSER ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "fvsdg needs a deal.II built with DEAL_II_WITH_${feature}=ON; "
      "the one in ${DEAL_II_PATH} is not.")
  endif()
endforeach()

# deal.II's debug and release libraries do not mix, so fvsdg is built against exactly one.
if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
  set(FVSDG_FLAVOR DEBUG)
else()
  set(FVSDG_FLAVOR RELEASE)
endif()
