fvsdg_pickup_tests()
foreach(script adaptive_runs ranks geometry)
  fvsdg_add_python_test(${script})
endforeach()
