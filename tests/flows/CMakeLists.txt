foreach(script shocks invariants extremes water stability open_boundaries nonconvex given_data)
  fvsdg_add_python_test(${script})
endforeach()
