foreach(script sides symmetry weight)
  fvsdg_add_python_test(${script})
endforeach()
