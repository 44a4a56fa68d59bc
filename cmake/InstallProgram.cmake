# The program with its man page, shell completion and manual, and the Debian package of it all.

add_executable(epitie_describe src/cli/describe/main.cpp)
target_link_libraries(epitie_describe PRIVATE epitie_cli)
set(man_page ${PROJECT_BINARY_DIR}/epitie.1)
set(completion ${PROJECT_BINARY_DIR}/epitie.bash)
add_custom_command(OUTPUT ${man_page} ${completion}
                   COMMAND epitie_describe ${man_page} ${completion}
                   DEPENDS epitie_describe COMMENT "Writing the man page and completion" VERBATIM)
add_custom_target(descriptions ALL DEPENDS ${man_page} ${completion})
add_dependencies(installables epitie descriptions)

install(TARGETS epitie)
install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${completion} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME epitie)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md CONTRIBUTING.md CITATION.cff LICENSE NOTICE
        DESTINATION ${CMAKE_INSTALL_DOCDIR})
# Debian looks for the licence under this name.
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The epitie authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Fits a dynamic partnership network to survey statistics, simulates HIV on it
and compares scenarios. Holds the program, the C++ library and the manual.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, libfmt-dev")
include(CPack)
