foreach(script tables rasters maps)
  fvsdg_add_python_test(${script})
endforeach()

fvsdg_pickup_tests()
