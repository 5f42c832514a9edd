slotsim_library(test_cli SOURCES cli.cpp PUBLIC slotsim_test_helpers nlohmann_json::nlohmann_json)
target_compile_options(slotsim_test_cli PRIVATE -O0)
target_compile_definitions(slotsim_test_cli PRIVATE SLOTSIM_PROGRAM_DIR="$<TARGET_FILE_DIR:slotsim>")
add_dependencies(slotsim_test_cli slotsim)
