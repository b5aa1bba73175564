# The target `doxygen` writes the reference of the public headers to doc/html in the build directory.

find_program(FVSDG_DOXYGEN doxygen)
if(FVSDG_DOXYGEN)
  add_custom_target(doxygen
    COMMAND ${CMAKE_COMMAND} -E env FVSDG_VERSION=${PROJECT_VERSION} FVSDG_DOC_DIR=${CMAKE_CURRENT_BINARY_DIR}
      ${FVSDG_DOXYGEN} doc/Doxyfile
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} VERBATIM)
endif()
