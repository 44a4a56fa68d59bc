# epitie_embed(TARGET FUNCTION ROOT FILES...) builds files into TARGET, behind
#   const std::map<std::string_view, std::string_view>& epitie::FUNCTION()
# whose keys are their paths relative to ROOT. The assembler reads them, which costs no time.
function(epitie_embed target function root)
  set(blocks "")
  set(entries "")
  set(index 0)
  foreach(file ${ARGN})
    file(RELATIVE_PATH name ${root} ${file})
    set(label epitie_${function}_${index})
    string(APPEND blocks
      "asm(R\"(.pushsection .rodata\n${label}: .incbin \"${file}\"\n${label}_end:\n.popsection)\");\n"
      "extern \"C\" [[gnu::visibility(\"hidden\")]] const char ${label}[], ${label}_end[];\n")
    string(APPEND entries "    {\"${name}\", {${label}, ${label}_end}},\n")
    math(EXPR index "${index} + 1")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cxx)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT "#include <map>
#include <string_view>
${blocks}
namespace epitie {
const std::map<std::string_view, std::string_view>& ${function}() {
  static const std::map<std::string_view, std::string_view> files{\n${entries}  };
  return files;
}
}
")
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES OBJECT_DEPENDS "${ARGN}"
                              SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
