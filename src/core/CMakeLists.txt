find_package(fmt REQUIRED GLOBAL)
find_package(Boost 1.74 REQUIRED GLOBAL)
epitie_folder(core PUBLIC fmt::fmt Boost::headers)
target_compile_definitions(epitie_core PRIVATE EPITIE_VERSION="${PROJECT_VERSION}")
