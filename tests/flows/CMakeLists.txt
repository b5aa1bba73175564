foreach(script shocks invariants extremes water)
  fvsdg_add_python_test(${script})
endforeach()
