find_package(Eigen3 REQUIRED NO_MODULE)
find_library(LPSOLVE lpsolve55_pic REQUIRED)
find_library(COLAMD colamd REQUIRED)
epitie_list(terms.inc terms/*.cpp)
epitie_folder(network PUBLIC epitie_population
              PRIVATE Eigen3::Eigen ${LPSOLVE} ${COLAMD} ${CMAKE_DL_LIBS})
set_source_files_properties(linear_program.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
