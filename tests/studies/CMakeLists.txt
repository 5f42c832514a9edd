add_library(moody_plugin MODULE moody_plugin.cpp)
slotsim_configure(moody_plugin)
target_link_libraries(moody_plugin PRIVATE slotsim::plugin)

slotsim_tests(studies
  SOURCES plan_test.cpp resume_test.cpp search_test.cpp slurm_test.cpp statistics_test.cpp sweep_test.cpp
  LINK slotsim_test_cli slotsim_study)
add_dependencies(studies_tests moody_plugin)
target_compile_definitions(studies_tests PRIVATE MOODY_PLUGIN="$<TARGET_FILE:moody_plugin>")
