add_subdirectory(${PROJECT_SOURCE_DIR}/examples/plugin example)
slotsim_configure(example_plugin)

foreach(fault misbehaving unexported wrong_version)
  add_library(${fault}_plugin MODULE plugins/${fault}.cpp)
  slotsim_configure(${fault}_plugin)
  target_link_libraries(${fault}_plugin PRIVATE slotsim::plugin)
endforeach()

slotsim_tests(policies
  SOURCES rig.cpp
  LINK slotsim_policies slotsim_optimum slotsim_input slotsim_workload slotsim_engine slotsim_support)
set_target_properties(policies_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 0)

foreach(plugin example misbehaving unexported wrong_version)
  string(TOUPPER ${plugin} name)
  add_dependencies(policies_tests ${plugin}_plugin)
  target_compile_definitions(policies_tests PRIVATE ${name}_PLUGIN="$<TARGET_FILE:${plugin}_plugin>")
endforeach()
