# One program for each file NAME_bench.cpp.
find_package(benchmark REQUIRED)
get_property(libraries GLOBAL PROPERTY EPITIE_LIBRARIES)
add_custom_target(benchmarks)
file(GLOB sources CONFIGURE_DEPENDS *_bench.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${libraries} benchmark::benchmark_main)
  target_compile_definitions(${name} PRIVATE
                             EPITIE_BENCH_SCENARIOS="${CMAKE_CURRENT_SOURCE_DIR}/scenarios")
  add_dependencies(benchmarks ${name})
endforeach()
