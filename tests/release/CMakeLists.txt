# The programs in 1.0/ need the installed package, so .ci/examples builds them.
fvsdg_add_python_test(checkpoints)
fvsdg_add_python_test(parameters)
