# Sets FVSDG_PYTHON to an interpreter that can draw. The one on PATH may not see the distribution's packages.

if(NOT FVSDG_PYTHON)
  find_program(python_on_path python3 NO_CACHE)
  foreach(python ${python_on_path} /usr/bin/python3)
    execute_process(COMMAND ${python} -c "import matplotlib, meshio, numpy" RESULT_VARIABLE status ERROR_QUIET)
    if(status EQUAL 0)
      set(FVSDG_PYTHON ${python} CACHE FILEPATH "A Python with matplotlib, meshio and numpy" FORCE)
      break()
    endif()
  endforeach()
endif()
