fvsdg_pickup_tests()
fvsdg_add_python_test(files)
fvsdg_add_python_test(plot)
