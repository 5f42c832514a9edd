slotsim_tests(optimum
  SOURCES b_matching_test.cpp
  LINK slotsim_optimum slotsim_lemon)
