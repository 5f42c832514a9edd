# The platform's two parsers come as sources, so that the fuzzers do without SimGrid.
find_package(EXPAT REQUIRED)
set(platform ${PROJECT_SOURCE_DIR}/simulator/platform)
slotsim_library(fuzz_parsers SOURCES parsers.cpp ${platform}/platform_xml.cpp ${platform}/profile.cpp
  PRIVATE slotsim_scenario slotsim_test_helpers EXPAT::EXPAT fmt::fmt)
add_custom_target(fuzzers)

# For a long run: build/sanitize/tests/fuzz/fuzz_<parser> NEW_FOLDER tests/fuzz/seeds/<parser>
foreach(parser text quantities csv swf sacct batsim pbs lsf grid_engine
    hosts slurm_conf sshare site_file graph platform profile scenario_file)
  add_executable(fuzz_${parser} entry.cpp)
  slotsim_configure(fuzz_${parser})
  target_compile_definitions(fuzz_${parser} PRIVATE SLOTSIM_PARSER=${parser})
  target_link_libraries(fuzz_${parser} PRIVATE slotsim_fuzz_parsers)
  target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${parser})

  # Seeds given as files and not as a folder: libFuzzer then saves nothing but a failing input, in the build folder.
  file(GLOB seeds CONFIGURE_DEPENDS seeds/${parser}/*)
  list(JOIN seeds "," seeds)
  add_test(NAME "fuzz: ${parser}"
    COMMAND fuzz_${parser} -seed=1 -max_total_time=4 -max_len=2048 -timeout=60 -verbosity=0 -seed_inputs=${seeds})
  set_tests_properties("fuzz: ${parser}" PROPERTIES LABELS fuzz TIMEOUT 300)
endforeach()
