# Holds all of the simulator and the study layer, so it links only if none of their code needs
# ReadStat, libzip or pugixml.
add_executable(lean_tests passed_reader_test.cpp)
foreach(part io population engine simulator models study)
  target_sources(lean_tests PRIVATE $<TARGET_OBJECTS:epitie_${part}>)
endforeach()
target_link_libraries(lean_tests PRIVATE epitie_models epitie_study GTest::gmock GTest::gtest_main)
target_compile_options(lean_tests PRIVATE -O0)
gtest_discover_tests(lean_tests DISCOVERY_MODE PRE_TEST)
