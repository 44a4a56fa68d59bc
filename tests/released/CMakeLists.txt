# Tests that what release 0.1.0 offered and stored still works. README.md lists them.

function(released_test claim script)
  add_test(NAME SlowReleased.${claim}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${PROJECT_BINARY_DIR}/installed ${ARGN})
  set_tests_properties(SlowReleased.${claim} PROPERTIES FIXTURES_REQUIRED installed TIMEOUT 900)
endfunction()

released_test(ExactScenariosGiveTheSameOutcomes scenarios.sh exact)
released_test(RandomScenariosGiveTheSameMeans scenarios.sh random)
released_test(CalibrationsKeepTheirPriorsAndTargets calibrations.sh)
released_test(ResultsRunFromTheirOwnScenario records.sh)
released_test(PosteriorServesAsDraws posterior.sh)
released_test(NewResultsHaveEveryFileColumnAndOutcome layout.sh)
released_test(ShardsMergeToTheSameNumbers shards.sh)
released_test(UnfinishedRunsAreKeptUnmixedAndComeOutAsTables interrupted.sh)
released_test(ModuleWithTheOldNamesBuildsAndActs module.sh)
released_test(ExampleBuildsUnchangedAndRuns example.sh)
released_test(EveryHeaderCanBeIncluded headers.sh)
released_test(EveryKeyAcceptsWhatItDid keys.sh)
released_test(EveryFlagIsAccepted flags.sh)
released_test(ExplorerAnswersWithEveryField explorer.sh)
