slotsim_tests(optimum
  SOURCES b_matching_test.cpp bracket_test.cpp feasibility_test.cpp limits_test.cpp prices_test.cpp brute_force.cpp
    against_engine_test.cpp
  LINK slotsim_optimum slotsim_lemon slotsim_engine slotsim_support)
