find_library(LIBREADSTAT readstat REQUIRED)
find_library(LIBZIP zip REQUIRED)
find_package(pugixml REQUIRED)
find_library(LIBZ z REQUIRED)

epitie_folder(binary_tables PUBLIC epitie_io PRIVATE ${LIBREADSTAT} ${LIBZIP} ${LIBZ} pugixml::pugixml)
