#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

TEST(SlowNetworkRuns, AreByteIdenticalOnOneAndTwoThreads) {
  const test::Scratch scratch;
  for (const char* threads : {"1", "2"}) {
    ASSERT_EQ(test::run_program({"run", "scale-up", "--set", "population.size=1000", "--replicates",
                                 "6", "--threads", threads, "--out", scratch.path(threads)})
                  .status,
              0);
  }
  for (const std::string file : {"replicates.csv", "summary.csv", "series.csv", "network.csv",
                                 "impact.csv", "averted.csv"}) {
    EXPECT_EQ(test::slurp(scratch.path("1/" + file)), test::slurp(scratch.path("2/" + file)))
        << file;
  }
}

TEST(SlowNetworkRuns, PrintTheYearsPeopleAndKindOfIntervalOfAnImpact) {
  const test::Scratch scratch;
  const auto printed = [&](const std::string& name, const std::string& more) {
    const std::string scenario = scratch.write(
        name + ".toml", "extends = 'scale-up'\nreplicates = 2\npopulation.size = 500\n" + more);
    return test::run_program({"run", scenario, "--out", scratch.path(name)}).out;
  };
  EXPECT_THAT(
      printed("plain", ""),
      test::mentions("from the start of 2027 to the end of 2066 (95% confidence interval, of Monte",
                     "people in the baseline", "discounted at 3% a year"));
  EXPECT_THAT(
      printed("sampled", "uncertainty = { samples = 3, inputs.costs.art.uniform = [1, 300] }"),
      test::mentions("2066 (95% uncertainty interval)", "Chance of being cost-effective",
                     "Chance of being the best", "raise uncertainty.samples"));
}

TEST(NetworkInput, ThatIsBadEndsWithStatusTwoAndNamesTheKey) {
  for (const std::string setting : {"art.coverge=0.5", "art.coverage=1.5",
                                    "network.main.duration=975", "network.main.duration=20 years",
                                    "network.main.concurrency.male=0.9", "sweep.art.coverage=[]"}) {
    const test::Finished run = test::run_program({"run", "ghana", "--set", setting});
    const std::size_t start = setting.starts_with("sweep.") ? 6 : 0;
    EXPECT_EQ(run.status, 2) << setting;
    EXPECT_THAT(run.err, testing::HasSubstr(setting.substr(start, setting.find('=') - start)));
  }
}

}  // namespace
}  // namespace epitie
