slotsim_tests(report SOURCES writers_test.cpp LINK slotsim_report)
