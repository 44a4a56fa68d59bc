find_package(CLI11 REQUIRED)
get_property(libraries GLOBAL PROPERTY EPITIE_LIBRARIES)
epitie_list(commands.inc commands/*.cpp)
epitie_folder(cli PUBLIC ${libraries})

add_executable(epitie main.cpp)
target_link_libraries(epitie PRIVATE epitie_cli CLI11::CLI11)
set_target_properties(epitie PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
