// What a run says when a duration, or the ties of a partner rate, are off their target.

#include "simulator/programmes/realised.hpp"

namespace epitie {
namespace {

using test::mentions;

std::vector<std::string> network_warnings(const std::string& changes) {
  const test::Simulated runs(test::small_epidemic, "hiv.initial_prevalence = 0\n" + changes, 4);
  std::vector<std::string> warnings = runs.conclusion().warnings;
  std::erase_if(warnings, [](const std::string& each) { return !each.starts_with("network."); });
  return warnings;
}

TEST(TargetAdvice, AWrongExitRateIsBestLeftOut) {
  const std::string long_ties = "network.main.duration = '4 years'\n";
  EXPECT_THAT(
      network_warnings(long_ties + "network.main.exit_rate = '0.1 / year'"),
      testing::Contains(mentions("network.main.duration", "exit_rate", "Leave that key out")));
  EXPECT_THAT(network_warnings(long_ties), testing::IsEmpty());
}

TEST(TargetAdvice, TheTiesOfAPartnerRateMayLagBehindIt) {
  EXPECT_THAT(network_warnings(R"(
    [network.main]
    hold = "targets"
    duration = "3 years"
    mean_degree = "none"
    partner_rate = { years = [2020, 2027], values = ["0.5 / year", "0.2 / year"] })"),
              testing::IsEmpty());
}

TEST(TargetAdvice, AFallThatTheDurationSlowsIsWarnedOfOnce) {
  EXPECT_THAT(network_warnings(R"(
    [network.main]
    hold = "targets"
    duration = "4 years"
    mean_degree = { years = [2020, 2023], values = [0.8, 0.2] })"),
              testing::ElementsAre(mentions("network.main.mean_degree", "network.main.duration")));
}

}  // namespace
}  // namespace epitie
