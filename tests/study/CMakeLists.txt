slotsim_tests(study SOURCES measures_test.cpp LINK slotsim_study)
