find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET GLOBAL cpp-httplib)

epitie_folder(server PUBLIC epitie_study
  PRIVATE epitie_binary_tables epitie_report nlohmann_json::nlohmann_json PkgConfig::httplib Threads::Threads)
