fvsdg_pickup_tests()
