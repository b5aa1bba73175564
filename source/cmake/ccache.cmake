# Compiles through ccache, unless another launcher was chosen. Paths are hashed relative to the checkout, so
# that all checkouts on a machine share their objects.

find_program(FVSDG_CCACHE ccache DOC "The compiler cache; OFF for none")
if(FVSDG_CCACHE AND (NOT CMAKE_CXX_COMPILER_LAUNCHER OR CMAKE_CXX_COMPILER_LAUNCHER STREQUAL FVSDG_CCACHE))
  get_filename_component(checkout ${CMAKE_CURRENT_LIST_DIR}/../.. ABSOLUTE)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${checkout} CCACHE_NOHASHDIR=1 ${FVSDG_CCACHE})
endif()
