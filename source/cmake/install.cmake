# Installs a relocatable package. A debug and a release build can share a prefix.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

string(TOLOWER ${FVSDG_FLAVOR} flavor)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/fvsdg)
set(program_directory ${CMAKE_INSTALL_BINDIR})
if(flavor STREQUAL "debug")
  set(program_directory ${CMAKE_INSTALL_LIBEXECDIR}/fvsdg/debug)
endif()

cmake_path(ABSOLUTE_PATH program_directory BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE from)
file(RELATIVE_PATH to_library ${from} ${CMAKE_INSTALL_FULL_LIBDIR})
if(APPLE)
  set(origin @loader_path)
else()
  set(origin $ORIGIN)
endif()
set_target_properties(fvsdg fvsdg_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(fvsdg_program PROPERTIES INSTALL_RPATH ${origin}/${to_library})
install(TARGETS fvsdg_program EXPORT fvsdg DESTINATION ${program_directory})
install(TARGETS fvsdg EXPORT fvsdg INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(PROGRAMS source/plot/fvsdg-plot TYPE BIN)
cmake_path(SET plot_directory NORMALIZE ${CMAKE_INSTALL_BINDIR}/../share/fvsdg)
install(DIRECTORY source/plot/fvsdg_plot DESTINATION ${plot_directory} PATTERN __pycache__ EXCLUDE)
install(DIRECTORY include/fvsdg TYPE INCLUDE)
install(DIRECTORY prm DESTINATION ${CMAKE_INSTALL_DATADIR}/fvsdg OPTIONAL)
install(DIRECTORY doc TYPE DOC PATTERN doc/CMakeLists.txt EXCLUDE PATTERN Doxyfile EXCLUDE)
install(FILES README.md TYPE DOC OPTIONAL)

set(config ${PROJECT_BINARY_DIR}/CMakeFiles/fvsdgConfig)
configure_file(source/cmake/fvsdgConfig.cmake.in ${config}.cmake @ONLY)
write_basic_package_version_file(${config}Version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT fvsdg NAMESPACE fvsdg:: DESTINATION ${package_directory}/${flavor} FILE targets.cmake)
install(FILES ${config}.cmake ${config}Version.cmake
  source/cmake/deal_ii.cmake source/cmake/mpi_environment.cmake source/cmake/testing.cmake
  DESTINATION ${package_directory})
