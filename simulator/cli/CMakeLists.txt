# The commands are a library, which the Python module links too.
slotsim_sources(sources)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
slotsim_library(cli SOURCES ${sources}
  PRIVATE slotsim_study slotsim_html Boost::program_options fmt::fmt nlohmann_json::nlohmann_json)
include(${PROJECT_SOURCE_DIR}/cmake/examples.cmake)
slotsim_embed_examples(slotsim_cli)

add_executable(slotsim main.cpp)
slotsim_configure(slotsim)
set_target_properties(slotsim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(slotsim PRIVATE slotsim_huge_pages slotsim_cli)
# Symbols are looked up once, and not again in every worker.
target_link_options(slotsim PRIVATE LINKER:-z,now)
