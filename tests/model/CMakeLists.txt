slotsim_tests(model SOURCES model_test.cpp LINK slotsim_model)
