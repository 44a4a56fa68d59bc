cmake_minimum_required(VERSION 3.22)
project(epitie VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "HIV epidemics on sexual partnership networks")

option(EPITIE_PROGRAM "Build the program as well as the library; its pages need npm" ON)
option(EPITIE_TESTS "Build the tests" OFF)
option(EPITIE_BENCH "Build the benchmarks" OFF)
option(EPITIE_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Toolchain.cmake)
include(cmake/Folders.cmake)

# In the order of docs/architecture.md: a folder may use only those before it.
set(library_folders core platform io stats population network simulator models study survey scan)
foreach(folder ${library_folders})
  add_subdirectory(src/${folder})
endforeach()
get_property(library_parts GLOBAL PROPERTY EPITIE_LIBRARIES)
if(EPITIE_PROGRAM)
  foreach(folder report reproduce server cli)
    add_subdirectory(src/${folder})
  endforeach()
endif()

include(cmake/InstallLibrary.cmake)
if(EPITIE_PROGRAM)
  include(cmake/InstallProgram.cmake)
endif()

if(EPITIE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(EPITIE_BENCH)
  add_subdirectory(bench)
endif()
