# Each <area>_bench.cpp registers its own cases.
file(GLOB cases CONFIGURE_DEPENDS *_bench.cpp)
add_executable(slotsim_bench bench.cpp ${cases})
set_source_files_properties(wide_jobs_bench.cpp PROPERTIES COMPILE_DEFINITIONS SLOTSIM_PROGRAM="$<TARGET_FILE:slotsim>")
slotsim_configure(slotsim_bench)
set_target_properties(slotsim_bench PROPERTIES UNITY_BUILD_BATCH_SIZE 1)
target_link_libraries(slotsim_bench PRIVATE slotsim_huge_pages slotsim_test_helpers slotsim_support slotsim_policies
  slotsim_input slotsim_setup slotsim_optimum slotsim_engine slotsim_lemon fmt::fmt PkgConfig::SimGrid)
add_dependencies(slotsim_bench slotsim)
set_source_files_properties(recorded_bench.cpp run_bench.cpp studies_bench.cpp wait_bench.cpp
  PROPERTIES COMPILE_DEFINITIONS SLOTSIM_PROGRAM="$<TARGET_FILE:slotsim>")
