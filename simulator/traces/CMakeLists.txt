find_package(date REQUIRED)
find_package(Iconv REQUIRED)

slotsim_library(traces
  SOURCES
    words.cpp string_pool.cpp quantities.cpp dates.cpp byte_stream.cpp encoding.cpp text_reader.cpp whole_text.cpp
    table.cpp csv_table.cpp cell_parser.cpp job_columns.cpp job_rows.cpp trace_builder.cpp trace.cpp
    swf_table.cpp sacct_layout.cpp sacct_cells.cpp sacct_table.cpp batsim_json.cpp batsim_table.cpp
    slurm_resources.cpp node_list.cpp slurm_settings.cpp slurm_conf.cpp
    host_csv.cpp host_file.cpp graph_lines.cpp graph_file.cpp
  PUBLIC slotsim_model
  PRIVATE Boost::iostreams date::date fmt::fmt Iconv::Iconv nlohmann_json::nlohmann_json)

# The JSON parser otherwise makes several calls for each letter.
set_source_files_properties(batsim_json.cpp PROPERTIES
  COMPILE_OPTIONS "$<$<CXX_COMPILER_ID:GNU>:--param=max-inline-insns-auto=200;--param=max-inline-insns-single=400>")
