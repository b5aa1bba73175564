fvsdg_pickup_tests()
fvsdg_add_python_test(inner_sides)
