# What keeps the checking builds short: precompiled headers, and optimising only where the tests spend their time.

if(SLOTSIM_SANITIZE)
  # The two checks that Clang has beyond GCC's are for the fuzzed parsers, below.
  add_compile_options(-fsanitize=address,undefined -fno-sanitize=float-cast-overflow,function -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
  # GCC and newer versions of Clang define the second by themselves.
  add_compile_definitions(_GLIBCXX_ASSERTIONS __SANITIZE_ADDRESS__=1)
endif()

# A precompiled header fits only the flags that it was made with, so its users get the same.
function(slotsim_match_header_flags target)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE OFF CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${target} PRIVATE -fPIC)
  target_link_libraries(${target} PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
endfunction()

# What each kind of target adds to the build's flags.
set(slotsim_flags_tests -O0)
set(slotsim_flags_unoptimised -O0)
set(slotsim_flags_optimised "")
set(slotsim_flags_fuzzed -fsanitize=fuzzer-no-link,float-cast-overflow,function)

function(slotsim_precompile target kind)
  set(owner precompiled_${kind})
  if(NOT TARGET ${owner})
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/precompiled.cpp CONTENT "")
    add_library(${owner} OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/precompiled.cpp)
    slotsim_configure(${owner})
    slotsim_match_header_flags(${owner})
    set(headers algorithm array charconv chrono cmath deque filesystem fstream functional map memory numeric optional
      queue random ranges set span sstream string unordered_map unordered_set variant vector
      fmt/format.h fmt/ranges.h nlohmann/json.hpp)
    list(TRANSFORM headers REPLACE ".+" "<\\0>")
    if(kind STREQUAL "tests")
      find_package(Catch2 REQUIRED)
      target_link_libraries(${owner} PRIVATE Catch2::Catch2)
      list(APPEND headers ${PROJECT_SOURCE_DIR}/tests/helpers/catch.hpp)
    endif()
    target_compile_options(${owner} PRIVATE ${slotsim_flags_${kind}})
    target_precompile_headers(${owner} PRIVATE ${headers})
  endif()
  slotsim_match_header_flags(${target})
  target_precompile_headers(${target} REUSE_FROM ${owner})
endfunction()

# Call last, when every target exists.
function(slotsim_shorten_build)
  set(seldom_hot slotsim slotsim_cli slotsim_html slotsim_platform slotsim_report slotsim_results slotsim_setup
    slotsim_study)
  set(parsers slotsim_fuzz_parsers slotsim_input slotsim_scenario)
  # The first two have a language setting or a macro of their own; the others are single small files.
  set(not_precompiled "^slotsim_lemon$|^slotsim_test_main$|^slotsim_huge_pages$|_launcher$|^fuzz_")

  get_property(targets GLOBAL PROPERTY SLOTSIM_TARGETS)
  list(REMOVE_DUPLICATES targets)
  foreach(target IN LISTS targets)
    get_target_property(options ${target} COMPILE_OPTIONS)
    get_target_property(type ${target} TYPE)
    set(kind optimised)
    if("-O0" IN_LIST options)
      set(kind tests)
    elseif(SLOTSIM_PRECOMPILE STREQUAL "all" AND target IN_LIST seldom_hot)
      set(kind unoptimised)
    elseif(SLOTSIM_SANITIZE AND SLOTSIM_FUZZ AND target IN_LIST parsers)
      set(kind fuzzed)
    endif()
    target_compile_options(${target} PRIVATE ${slotsim_flags_${kind}})
    if((SLOTSIM_PRECOMPILE STREQUAL "all" OR SLOTSIM_PRECOMPILE STREQUAL kind)
        AND NOT target MATCHES "${not_precompiled}" AND NOT type STREQUAL "MODULE_LIBRARY")
      slotsim_precompile(${target} ${kind})
    endif()
  endforeach()
endfunction()
