foreach(script tables rasters)
  fvsdg_add_python_test(${script})
endforeach()

fvsdg_pickup_tests()
