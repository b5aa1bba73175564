deal_ii_pickup_tests()
