find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

slotsim_sources(sources)
nanobind_add_module(slotsim_python NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
slotsim_configure(slotsim_python)
set_target_properties(slotsim_python PROPERTIES
  OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python)
target_link_libraries(slotsim_python PRIVATE slotsim_cli slotsim_study slotsim_engine fmt::fmt Threads::Threads)
# Symbols are looked up once, and not again in every worker.
target_link_options(slotsim_python PRIVATE LINKER:-z,now)
# nanobind's own sources are not ours to lint, and do not expect to be joined.
set_target_properties(nanobind-static PROPERTIES EXPORT_COMPILE_COMMANDS OFF UNITY_BUILD OFF)

if(SKBUILD)
  install(TARGETS slotsim_python LIBRARY DESTINATION slotsim COMPONENT python)
endif()
