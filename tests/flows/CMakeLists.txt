foreach(script shocks invariants extremes water stability open_boundaries nonconvex)
  fvsdg_add_python_test(${script})
endforeach()
