fvsdg_add_python_test(flows)
fvsdg_add_python_test(course)
fvsdg_add_python_test(start)
