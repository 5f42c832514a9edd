slotsim_library(study
  SOURCES facts.cpp host_setup.cpp input_files.cpp job_setup.cpp measures.cpp offline.cpp policy_run.cpp problem.cpp
    run.cpp timeline.cpp
  PUBLIC slotsim_scenario slotsim_report slotsim_support
  PRIVATE slotsim_engine slotsim_optimum fmt::fmt)
