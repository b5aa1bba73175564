file(GLOB sources CONFIGURE_DEPENDS */*.cc)

add_library(fvsdg SHARED ${sources})
add_library(fvsdg::fvsdg ALIAS fvsdg)
deal_ii_setup_target(fvsdg ${FVSDG_FLAVOR})
target_include_directories(fvsdg PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_options(fvsdg PUBLIC -fno-math-errno $<$<BOOL:${FVSDG_NATIVE}>:-march=native>
  PRIVATE $<$<BOOL:${FVSDG_WERROR}>:-Werror>)

# deal_ii_setup_target appends to a target's options, so what has to win goes on the sources.
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "-g0;-fno-unroll-all-loops;-fno-unroll-loops")
