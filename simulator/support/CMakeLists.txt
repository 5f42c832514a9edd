slotsim_library(support SOURCES worker.cpp PUBLIC slotsim_model PRIVATE fmt::fmt)
