foreach(script shocks smooth invariants extremes water stability open_boundaries random_boundaries given_data
    nonconvex high_degrees)
  fvsdg_add_python_test(${script})
endforeach()
