fvsdg_pickup_tests()
fvsdg_add_python_test(mistakes)
fvsdg_add_python_test(resume)
fvsdg_add_python_test(hints)
