# slotsim_embed(<target> <name> <file>...) gives the target `const std::string_view slotsim::embedded::<name>`: the text
# of the files, one after another. At build time this file is also the script that writes the definition.

if(CMAKE_SCRIPT_MODE_FILE)
  set(all "")
  foreach(file IN LISTS FILES)
    file(READ "${file}" text)
    string(APPEND all "${text}")
  endforeach()
  file(WRITE "${OUTPUT}" "#include <string_view>
namespace slotsim::embedded {
using namespace std::string_view_literals;
extern const std::string_view ${NAME} = R\"embedded_text(${all})embedded_text\"sv;
}
")
  return()
endif()

function(slotsim_embed target name)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded_${name}.cpp)
  add_custom_command(OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DOUTPUT=${output} "-DFILES=${ARGN}" -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMENT "Embedding ${name}"
    VERBATIM)
  # A target of its own, hidden from clang-tidy, which runs before anything is generated.
  add_library(embedded_${name} OBJECT ${output})
  set_target_properties(embedded_${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF UNITY_BUILD OFF)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:embedded_${name}>)
endfunction()
