foreach(script shocks steady smooth invariants water files)
  fvsdg_add_python_test(${script})
endforeach()

fvsdg_pickup_tests()
