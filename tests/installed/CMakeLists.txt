# Tests of the product as users get it: installed, packaged, from R, and by following the manual.

set(prefix ${PROJECT_BINARY_DIR}/installed)
add_test(NAME SlowInstall.Installs
         COMMAND sh -c "rm -rf \"$2\" && \"$0\" --install \"$1\" --prefix \"$2\""
                 ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR} ${prefix})
set_tests_properties(SlowInstall.Installs PROPERTIES FIXTURES_SETUP installed)

function(installed_test name script)
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${prefix} ${ARGN})
  set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED installed TIMEOUT 900)
endfunction()

installed_test(SlowInstall.RPackagePassesItsChecks r-package.sh)
installed_test(SlowInstall.CustomModuleBuildsAndProtects example.sh)
installed_test(SlowInstall.DebianPackageRunsGhana deb.sh ${PROJECT_BINARY_DIR})
installed_test(SlowInstall.ManPageAndCompletionKnowEveryOption descriptions.sh)
installed_test(SlowManual.CommandsRun pages.sh)
installed_test(SlowManual.LinksHoldOnceInstalled links.sh)
installed_test(SlowManual.ParameterReferenceIsCurrent reference.sh)
# The longest starts first.
set_tests_properties(SlowInstall.RPackagePassesItsChecks PROPERTIES COST 100)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set(definitions "$<TARGET_PROPERTY:PkgConfig::highway,INTERFACE_COMPILE_DEFINITIONS>")
  add_test(NAME Install.HighwayCompilesForANewerProcessor COMMAND_EXPAND_LISTS
           COMMAND ${CMAKE_CXX_COMPILER} -march=sapphirerapids -fsyntax-only
                   "$<$<BOOL:${definitions}>:-D$<JOIN:${definitions},;-D>>"
                   -include hwy/targets.h -x c++ /dev/null)
endif()
