# find_package(epitie) gives the target epitie::epitie.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
include(${CMAKE_CURRENT_LIST_DIR}/epitie-targets.cmake)
