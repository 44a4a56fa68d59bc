# One library for each folder under src/.

# epitie_folder(NAME [PUBLIC libs...] [PRIVATE libs...] [SEES folders...]) builds the current folder
# as epitie_NAME, less any subfolder that is a library of its own. Its include path holds links to
# that folder and those it SEES alone, so including a header from a folder that is not linked fails
# to compile.
function(epitie_folder name)
  cmake_parse_arguments(arg "" "" "PUBLIC;PRIVATE;SEES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  get_directory_property(inner_libraries SUBDIRECTORIES)
  foreach(inner IN LISTS inner_libraries)
    file(GLOB_RECURSE theirs ${inner}/*.cpp)
    list(REMOVE_ITEM sources ${theirs})
  endforeach()
  set(view ${PROJECT_BINARY_DIR}/layers/${name})
  file(RELATIVE_PATH own ${PROJECT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR})
  foreach(folder ${own} ${arg_SEES})
    get_filename_component(parent ${view}/${folder} DIRECTORY)
    file(MAKE_DIRECTORY ${parent})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/src/${folder} ${view}/${folder} SYMBOLIC)
  endforeach()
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
