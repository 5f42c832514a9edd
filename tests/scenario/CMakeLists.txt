slotsim_tests(scenario SOURCES scenario_test.cpp LINK slotsim_scenario)
