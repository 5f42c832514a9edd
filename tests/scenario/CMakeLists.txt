slotsim_tests(scenario SOURCES scenario_test.cpp schema_test.cpp LINK slotsim_scenario nlohmann_json::nlohmann_json)
