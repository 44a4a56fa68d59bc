# libepitie: the library's folders as one shared library, so that its users need only fmt of all
# that it was built with. It is found by find_package(epitie) or pkg-config.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_library(epitie_library SHARED)
foreach(part ${library_parts})
  target_sources(epitie_library PRIVATE $<TARGET_OBJECTS:${part}>)
  target_link_libraries(epitie_library PRIVATE ${part})
endforeach()
foreach(folder ${library_folders})
  install(DIRECTORY src/${folder} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/epitie
          FILES_MATCHING PATTERN *.hpp)
endforeach()
install(CODE "
  set(table [[${PROJECT_SOURCE_DIR}/cmake/moved-headers.txt]])
  get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}/.\" ABSOLUTE)
  cmake_path(APPEND prefix [[${CMAKE_INSTALL_INCLUDEDIR}]] epitie OUTPUT_VARIABLE headers)
  include([[${PROJECT_SOURCE_DIR}/cmake/ForwardHeaders.cmake]])")
target_link_libraries(epitie_library PUBLIC fmt::fmt)
target_link_options(epitie_library PRIVATE LINKER:--no-undefined LINKER:--exclude-libs,ALL)
target_compile_features(epitie_library PUBLIC cxx_std_20)
# Code in the headers must round in a user's program as it does in the library.
target_compile_options(epitie_library INTERFACE -ffp-contract=off)
# Modules derive from the library's classes, so any minor release may need them recompiled.
set_target_properties(epitie_library PROPERTIES
  OUTPUT_NAME epitie EXPORT_NAME epitie LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
add_custom_target(installables DEPENDS epitie_library)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/epitie)
install(TARGETS epitie_library EXPORT epitie-targets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/epitie)
install(EXPORT epitie-targets NAMESPACE epitie:: DESTINATION ${package_folder})
# A program written against any release builds against every later one.
write_basic_package_version_file(epitie-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/epitie-config.cmake ${PROJECT_BINARY_DIR}/epitie-config-version.cmake
        DESTINATION ${package_folder})

# Paths are relative to the file, so that an installation can be moved.
file(RELATIVE_PATH headers_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/epitie.pc.in epitie.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/epitie.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
