foreach(name choices convergence figures rivals)
  fvsdg_add_python_test(${name})
endforeach()
