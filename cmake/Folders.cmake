# One library for each folder under src/.

# epitie_folder(NAME [PUBLIC libs...] [PRIVATE libs...]) builds the current folder as epitie_NAME.
# Its include path holds a link to that folder alone, so including a header from a folder that is
# not linked fails to compile.
function(epitie_folder name)
  cmake_parse_arguments(arg "" "" "PUBLIC;PRIVATE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  set(view ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${name} SYMBOLIC)
  add_library(epitie_${name} STATIC ${sources})
  target_include_directories(epitie_${name} PUBLIC $<BUILD_INTERFACE:${view}>
                             PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(epitie_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  set_property(GLOBAL APPEND PROPERTY EPITIE_LIBRARIES epitie_${name})
endfunction()

# epitie_list(FILE PATTERN) writes EPITIE_ENTRY(name) for each file that PATTERN matches, so that
# a new command, model or term needs no edit to a list.
function(epitie_list output pattern)
  file(GLOB files CONFIGURE_DEPENDS ${pattern})
  set(text "")
  foreach(file ${files})
    get_filename_component(name ${file} NAME_WE)
    string(APPEND text "EPITIE_ENTRY(${name})\n")
  endforeach()
  file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/${output} CONTENT "${text}")
endfunction()
