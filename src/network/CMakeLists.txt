find_package(Eigen3 REQUIRED NO_MODULE)
find_library(LPSOLVE lpsolve55_pic REQUIRED)
find_library(COLAMD colamd REQUIRED)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET GLOBAL libhwy libhwy-contrib)
# Highway 1.0.3 does not compile where -march=native implies this target, which nothing here needs.
target_compile_definitions(PkgConfig::highway INTERFACE HWY_DISABLED_TARGETS=HWY_AVX3_DL)
epitie_list(terms.inc terms/*.cpp)
epitie_folder(network PUBLIC epitie_population
              PRIVATE Eigen3::Eigen PkgConfig::highway ${LPSOLVE} ${COLAMD} ${CMAKE_DL_LIBS})
# lp_solve's macros clash with ordinary names, Eigen is slow to compile, and Highway includes a file
# once for each instruction set.
set_source_files_properties(equations/matrix.cpp fit/linear_program.cpp fit/newton.cpp
                            process/random_lanes.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# GCC packs neighbouring counters into vectors, which stalls the next event that reads one of them.
target_compile_options(epitie_network PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
