slotsim_library(optimum
  SOURCES seating.cpp augmenter.cpp b_matching.cpp
  PUBLIC slotsim_model)
