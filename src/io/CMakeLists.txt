find_package(tomlplusplus REQUIRED)
include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)

add_subdirectory(tables/binary)
epitie_folder(io PUBLIC epitie_core epitie_platform PRIVATE tomlplusplus::tomlplusplus)

file(GLOB_RECURSE builtin CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scenarios/*)
epitie_embed(epitie_io builtin_files ${PROJECT_SOURCE_DIR}/scenarios ${builtin})

find_library(LIBCSV csv REQUIRED)
find_library(LIBUTF8PROC utf8proc REQUIRED)
target_link_libraries(epitie_io PRIVATE ${LIBCSV} ${LIBUTF8PROC})
