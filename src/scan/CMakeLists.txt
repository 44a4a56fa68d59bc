find_package(nanoflann REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(shapelib REQUIRED IMPORTED_TARGET GLOBAL shapelib)

epitie_folder(scan PUBLIC epitie_models epitie_binary_tables
  PRIVATE nanoflann::nanoflann nlohmann_json::nlohmann_json PkgConfig::highway
          PkgConfig::shapelib)
# Highway includes this file once for each instruction set.
set_source_files_properties(search/sieve.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
