find_package(Eigen3 REQUIRED NO_MODULE)
find_library(LPSOLVE lpsolve55_pic REQUIRED)
find_library(COLAMD colamd REQUIRED)
epitie_list(terms.inc terms/*.cpp)
epitie_folder(network PUBLIC epitie_population
              PRIVATE Eigen3::Eigen ${LPSOLVE} ${COLAMD} ${CMAKE_DL_LIBS})
# lp_solve's macros clash with ordinary names, and Eigen is slow to compile.
set_source_files_properties(linear_program.cpp newton.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
