fvsdg_pickup_tests(host)
