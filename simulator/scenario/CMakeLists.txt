find_package(yaml-cpp REQUIRED)
slotsim_library(scenario
  SOURCES datacenter_section.cpp document.cpp fields.cpp hosts_section.cpp jobs_section.cpp overrides.cpp
    policies_section.cpp scenario.cpp study_section.cpp trace_section.cpp
  PUBLIC slotsim_model slotsim_policies slotsim_traces slotsim_workload
  PRIVATE yaml-cpp fmt::fmt)
