slotsim_library(test_helpers SOURCES helpers/instances.cpp helpers/files.cpp PUBLIC slotsim_model)
target_compile_definitions(slotsim_test_helpers PRIVATE SLOTSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

if(SLOTSIM_TESTS OR SLOTSIM_BENCH)
  add_subdirectory(optimum/lemon)
endif()

if(SLOTSIM_TESTS)
  find_package(Catch2 REQUIRED)
  include(Catch)
  slotsim_library(test_main SOURCES helpers/main.cpp PUBLIC Catch2::Catch2 slotsim_test_helpers)
  target_compile_options(slotsim_test_main PRIVATE -O0)

  # slotsim_tests(<folder> [SOURCES ...] [TESTS ...] LINK ...): one program a folder, one CTest test and process a test case.
  # It has every *_test.cpp in the folder and below, or those that TESTS matches; SOURCES names their helpers.
  function(slotsim_tests name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK;TESTS")
    if(NOT arg_TESTS)
      set(arg_TESTS *_test.cpp)
    endif()
    file(GLOB_RECURSE cases CONFIGURE_DEPENDS ${arg_TESTS})
    add_executable(${name}_tests ${arg_SOURCES} ${cases})
    slotsim_configure(${name}_tests)
    target_compile_options(${name}_tests PRIVATE -O0)  # compiling the tests takes far longer than running them
    target_link_libraries(${name}_tests PRIVATE slotsim_test_main ${arg_LINK})
    catch_discover_tests(${name}_tests TEST_PREFIX "${name}:"
      PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:" LABELS ${name} TIMEOUT 600)
  endfunction()

  foreach(folder model support policies input optimum engine platform workload scenario setup results report cli study
      report/html compatibility layout slurm)
    add_subdirectory(${folder})
  endforeach()
endif()

if(SLOTSIM_BENCH)
  add_subdirectory(bench)
endif()
if(SLOTSIM_FUZZ)
  add_subdirectory(fuzz)
endif()
