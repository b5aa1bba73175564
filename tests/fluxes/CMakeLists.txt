# Every flux is compiled for every equation and number type, which full optimisation makes slow.
set_source_files_properties(properties.cc PROPERTIES COMPILE_OPTIONS -O1)
fvsdg_pickup_tests()
