foreach(script shocks invariants extremes water stability)
  fvsdg_add_python_test(${script})
endforeach()
