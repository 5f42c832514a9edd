pkg_check_modules(Cbc REQUIRED IMPORTED_TARGET cbc)

slotsim_library(optimum
  SOURCES seating.cpp augmenter.cpp heaviest_first.cpp b_matching.cpp feasibility.cpp
    least_makespan.cpp least_rejections.cpp pools.cpp relaxation.cpp instants.cpp stretches.cpp
    dispatch.cpp gap_filling.cpp price_search.cpp rounding.cpp bracket.cpp integer_program.cpp
  PUBLIC slotsim_model
  PRIVATE PkgConfig::Cbc Threads::Threads)
