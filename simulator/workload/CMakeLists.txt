slotsim_library(workload
  SOURCES adversary.cpp arrivals.cpp candidate_draw.cpp durations.cpp failures.cpp generator.cpp host_index.cpp
    kd_graph.cpp type_mix.cpp
  PUBLIC slotsim_model
  PRIVATE Boost::headers fmt::fmt)
