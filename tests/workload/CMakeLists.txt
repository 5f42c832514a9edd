slotsim_tests(workload SOURCES adversary_test.cpp generator_test.cpp LINK slotsim_workload)
