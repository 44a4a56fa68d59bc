#include "core/version.hpp"
#include "simulator/simulated.hpp"

namespace epitie {
namespace {

struct StoredRun {
  const char* scenario;
  double infections;
};

/// If this fails on purpose, raise `streams_number` in core/version.cpp, and store the new values
/// under the new name.
TEST(SlowRandomStreams, HaveANewNameWheneverASeedGivesOtherRuns) {
  if (random_streams().find('-') != std::string::npos) {
    GTEST_SKIP() << "no runs are stored for this processor's arithmetic";
  }
  ASSERT_EQ(random_streams(), "3");
  for (const auto& [scenario, infections] :
       std::initializer_list<StoredRun>{{"extends = 'ghana'", 4130},
                                        {"extends = 'ghana-hsv2'", 3242},
                                        {"extends = 'malawi'", 2296},
                                        {"extends = 'malawi-history'", 3390},
                                        {"extends = 'prep-trial'\n"
                                         "trial.burn_in_runs = 1",
                                         8737},
                                        {"extends = 'ghana'\n"
                                         "network.main.serosorting = 0.5\n"
                                         "cascade.testing_rate = '0.3 / year'\n"
                                         "prep.coverage = 0.2\n"
                                         "circumcision.adults.coverage = 0.95",
                                         120}}) {
    const test::Simulated run(scenario, "population.size = 3000\nhiv.initial_prevalence = 0.1");
    EXPECT_EQ(run.outcome("infections").mean(), infections) << scenario;
  }
}

}  // namespace
}  // namespace epitie
