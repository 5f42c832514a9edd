slotsim_tests(optimum
  SOURCES brute_force.cpp
  LINK slotsim_optimum slotsim_lemon slotsim_engine slotsim_input slotsim_support)
