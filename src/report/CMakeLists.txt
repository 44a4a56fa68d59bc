find_package(nlohmann_json REQUIRED)
include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)

epitie_folder(report PUBLIC epitie_core PRIVATE nlohmann_json::nlohmann_json)

set(EPITIE_WEB_BUNDLE "" CACHE PATH "A folder made by scripts/build-web, to build without npm")
set(bundle ${EPITIE_WEB_BUNDLE})
if(NOT EPITIE_WEB_BUNDLE)
  set(bundle ${PROJECT_BINARY_DIR}/web)
endif()
set(pages ${bundle}/report.html ${bundle}/explorer.html ${bundle}/countries.json)
if(NOT EPITIE_WEB_BUNDLE)
  set(web ${PROJECT_SOURCE_DIR}/web)
  file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS ${web}/src/*)
  add_custom_command(OUTPUT ${pages} COMMAND ${PROJECT_SOURCE_DIR}/scripts/build-web ${bundle}
                     DEPENDS ${web_sources} ${web}/build.js ${web}/package-lock.json
                     COMMENT "Bundling the web pages" VERBATIM)
endif()
epitie_embed(epitie_report web_files ${bundle} ${pages})
