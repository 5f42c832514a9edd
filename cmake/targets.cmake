# The settings that every target of the project shares.

function(slotsim_configure target)
  set_property(GLOBAL APPEND PROPERTY SLOTSIM_TARGETS ${target})
  # No fused multiply-add, so that a scenario gives the same bytes on every processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off
    $<$<BOOL:${SLOTSIM_WERROR}>:-Werror>)
  # GCC 12 raises these wrongly: the first in unity builds, the second inside std::string.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage -Wno-restrict>)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/simulator ${PROJECT_SOURCE_DIR})
endfunction()

# Every .cpp file in this folder and below.
function(slotsim_sources variable)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS *.cpp)
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

# slotsim_library(<name> [SOURCES ...] [PUBLIC ...] [PRIVATE ...]): by default, of all the folder's sources.
function(slotsim_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE")
  if(NOT arg_SOURCES)
    slotsim_sources(arg_SOURCES)
  endif()
  add_library(slotsim_${name} STATIC ${arg_SOURCES})
  slotsim_configure(slotsim_${name})
  # The Python module links these too. With hidden symbols, position-independent code is inlined as freely as any.
  set_target_properties(slotsim_${name} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_link_libraries(slotsim_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()
