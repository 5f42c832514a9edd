slotsim_library(model SOURCES eligible_sets.cpp host.cpp instance.cpp outlook.cpp schedule.cpp suggestion.cpp)
