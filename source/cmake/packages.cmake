# `cpack` in the build directory makes a tarball, and a .deb where dpkg is at hand.

set(CPACK_GENERATOR TGZ)
find_program(dpkg_shlibdeps dpkg-shlibdeps NO_CACHE)
if(dpkg_shlibdeps)
  list(APPEND CPACK_GENERATOR DEB)
endif()

# A build for this machine's instruction set may not run on others, so its name says so.
set(CPACK_PACKAGE_FILE_NAME fvsdg-${PROJECT_VERSION}-${CMAKE_SYSTEM_PROCESSOR})
if(FVSDG_NATIVE)
  string(APPEND CPACK_PACKAGE_FILE_NAME -native)
endif()
if(FVSDG_FLAVOR STREQUAL "DEBUG")
  string(APPEND CPACK_PACKAGE_FILE_NAME -debug)
endif()

set(CPACK_PACKAGE_CONTACT "The fvsdg project" CACHE STRING "The maintainer that packages name")
set(CPACK_PACKAGE_VENDOR ${CPACK_PACKAGE_CONTACT})
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "A library for deal.II programs, and a program that runs parameter files.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "mpi-default-bin")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libdeal.ii-dev, numdiff, python3-matplotlib, python3-meshio")
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\.git$" "/\\.git/" "^${PROJECT_SOURCE_DIR}/(build[^/]*|output)/")
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
