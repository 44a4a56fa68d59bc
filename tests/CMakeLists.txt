find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(RAPIDCHECK rapidcheck REQUIRED)
include(GoogleTest)

set(EPITIE_SHARED_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH "Reference data for tests")
get_property(libraries GLOBAL PROPERTY EPITIE_LIBRARIES)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC epitie_binary_tables GTest::gmock GTest::gtest_main ${RAPIDCHECK})
set_source_files_properties(support/places.cpp PROPERTIES COMPILE_DEFINITIONS
  "EPITIE_SHARED_DATA=\"${EPITIE_SHARED_DATA}\";EPITIE_SOURCE=\"${PROJECT_SOURCE_DIR}\";EPITIE_PROGRAM=\"${PROJECT_BINARY_DIR}/epitie\"")

# One program, NAME_tests, for each folder of tests. It links the library of the same name and any
# that a file `links.txt` in the folder lists.
foreach(library ${libraries})
  string(REPLACE "epitie_" "" name ${library})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  set(links "")
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${name}/links.txt)
    file(STRINGS ${name}/links.txt links)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${name}/links.txt)
  endif()
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE ${library} ${links} test_support)
  # Test bodies compile several times faster unoptimised, and the work is in the libraries.
  target_compile_options(${name}_tests PRIVATE -O0)
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600
                       ENVIRONMENT RC_PARAMS=seed=1)
endforeach()
if(TARGET cli_tests)
  add_dependencies(cli_tests epitie)
endif()
add_test(NAME Scripts.SkipsAreCountedOnceByReason COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts/count-skips.sh)
add_subdirectory(lean)
add_subdirectory(installed)
add_subdirectory(released)
