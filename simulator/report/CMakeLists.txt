slotsim_library(report
  SOURCES csv_writer.cpp host_groups.cpp instance_files.cpp instance_text.cpp job_log.cpp progress_bar.cpp run_files.cpp run_json.cpp
    run_text.cpp slot_numbers.cpp text.cpp
    plan_files.cpp plan_text.cpp sweep_files.cpp sweep_result.cpp sweep_text.cpp
  PUBLIC slotsim_model slotsim_support
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(slotsim_report PRIVATE SLOTSIM_VERSION="${PROJECT_VERSION}")

add_subdirectory(html)
