#include <gmock/gmock.h>

#include "support/places.hpp"

namespace epitie {
namespace {

// The page has the same rows for any population and any number of replicates.
TEST(SlowReport, OfTheGhanaSweepIsUnder3MB) {
  const test::Scratch scratch;
  const test::Finished finished =
      test::run_program({"run", "ghana-sweep", "--replicates", "2", "--set", "population.size=1000",
                         "--set", "hiv.initial_prevalence=0.2", "--out", scratch.path("out")});
  ASSERT_EQ(finished.status, 0) << finished.err;
  const std::string page = test::slurp(scratch.path("out/report.html"));
  EXPECT_LT(page.size(), 3'000'000);
  EXPECT_THAT(page, testing::HasSubstr(R"("series":{"columns":[{)"));
}

TEST(Serve, RefusesABadScenarioBeforeItListens) {
  const test::Finished finished = test::run_program({"serve", "homophily", "--set", "treated=2"});
  EXPECT_EQ(finished.status, 2);
  EXPECT_THAT(finished.err, testing::HasSubstr("treated = 2"));
}

}  // namespace
}  // namespace epitie
