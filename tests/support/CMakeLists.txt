slotsim_tests(support SOURCES worker_test.cpp LINK slotsim_support)
