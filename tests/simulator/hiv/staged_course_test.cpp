#include "simulator/scenario_run.hpp"

namespace epitie::test {
namespace {

const std::string all_infected = R"(
  years = 6
  hiv = { initial_prevalence = 1, time_to_aids = { shape = 4, scale = "5 years" } })";

TEST(StagedCourse, ReachesAidsAfterAWeibullTime) {
  const NamedRun run(layered_plan({lone_people, all_infected}));
  for (std::size_t year = 1; year <= 6; ++year) {
    const double alive = std::exp(-std::pow(static_cast<double>(year) / 5, 4));
    EXPECT_NEAR(run.series.at("population")[year] / 20'000, alive, share_tolerance(alive, 20'000));
  }
}

TEST(StagedCourse, CanTryTheCumulativeProbabilityEachMonth) {
  const NamedRun run(layered_plan(
      {lone_people, all_infected, "years = 2.01\nhiv.time_to_aids.drawn = \"monthly\""}));
  double alive = 1;
  for (int month = 1; month <= 24; ++month) alive *= std::exp(-std::pow(month / 60.0, 4));
  EXPECT_NEAR(1 - run["deaths"] / 20'000, alive, share_tolerance(alive, 20'000));
}

TEST(StagedCourse, InfectsAtEachStagesRiskForItsDuration) {
  // With this shape the time to AIDS is all but fixed, at 0.9943 of the scale.
  const NamedRun run(layered_plan({lone_people, lasting_couples, R"(
    years = 5
    [hiv]
    initial_prevalence = { male = 1, female = 0 }
    time_to_aids = { shape = 100, scale = "4 years" }
    stages.acute = { duration = "3 months", risk_per_act = 0.1 }
    stages.chronic = { risk_from_male = 0.005, risk_from_female = 0.5 }
    stages.advanced = { duration = "1 year", risk_per_act = 0.03 }
    [network.main]
    share = { years = [0, 0.01], values = [1, 0] })"}));
  const double hazard = 3 * 0.1 + (48 * 0.9943 - 15) * 0.005 + 12 * 0.03;
  EXPECT_NEAR(run["infections"] / 10'000, 1 - std::exp(-hazard), share_tolerance(0.5, 10'000));
}

TEST(StagedCourse, IsHaltedAndMadeLessInfectiousByArt) {
  const auto run = [](const std::string& art) {
    return NamedRun(layered_plan({lone_people, lasting_couples, all_infected, art, R"(
      population.size = 4000
      hiv = { initial_prevalence = 0.3, stages.chronic.risk_per_act = 0.01 })"}));
  };
  const NamedRun untreated = run("");
  const NamedRun treated = run("art.coverage = 1");
  EXPECT_LT(treated["deaths"], untreated["deaths"] / 2);
  EXPECT_LT(treated["infections"], untreated["infections"] * 0.7);
}

}  // namespace
}  // namespace epitie::test
