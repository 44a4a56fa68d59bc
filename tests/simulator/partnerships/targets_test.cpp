#include "simulator/outcomes/reach.hpp"
#include "simulator/simulated.hpp"

namespace epitie {
namespace {

using test::Simulated;

constexpr Plan::Purpose diagnosis = Plan::Purpose::diagnosis;

TEST(SlowDiagnosis, GhanaMeetsEveryTargetAndItsDuration) {
  const Simulated ghana("extends = 'ghana'", "", 10, diagnosis);
  const Results results = ghana.conclusion();
  const Table& table = results.tables.at("network");
  ASSERT_EQ(table.rows(), 5U);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double target = table.numbers("target")[row];
    EXPECT_NEAR(table.numbers("mean")[row], target,
                target * (table.numbers("target_count")[row] < 200 ? 0.02 : 0.01))
        << row;
  }
  EXPECT_THAT(results.warnings, testing::IsEmpty());
  // A man's ties start at his mean degree over their duration, for 37 years.
  const double days = ghana.concluded("network", "statistic", "duration", "target");
  EXPECT_NEAR(ghana.outcome("lifetime_partners_male").mean(), 37 * (4544.0 / 4510) * 365 / days,
              0.1);
}

TEST(SlowDiagnosis, ARequestedMeanAgeGapResults) {
  const std::string seven = "network.main.age_gap.mean = 7";
  EXPECT_NEAR(Simulated("extends = 'ghana'", seven, 3, diagnosis).statistic("age_gap.mean"), 7,
              0.1);
  EXPECT_NEAR(Simulated("extends = 'ghana'", seven + "\nnetwork.main.hold = 'targets'", 3)
                  .outcome("age_gap")
                  .mean(),
              7, 0.1);
}

const std::string hard_hit = R"(
  extends = 'prep-trial'
  trial = 'none'
  population.size = 10000
  network.main.duration = '380 days')";

TEST(SlowHolding, KeepsTheTargetsThroughAnEpidemicThatReachesHalfThePeople) {
  const Simulated held(hard_hit, "", 6);
  EXPECT_GT(held.outcome("prevalence").mean(), 0.5);
  for (std::size_t year = 1; year <= 100; ++year) {
    EXPECT_NEAR(held.series("mean_degree", year).mean(), 1, 0.03) << year;
    EXPECT_NEAR(held.series("concurrency_male", year).mean(), 0.26, 0.03 * 0.26) << year;
    EXPECT_NEAR(held.series("concurrency_female", year).mean(), 0.26, 0.03 * 0.26) << year;
  }
  EXPECT_THAT(
      Simulated(hard_hit, "network.main.hold = 'coefficients'", 2).conclusion().warnings,
      testing::Contains(test::mentions("network.main.mean_degree strays", "hold = \"targets\"")));
}

TEST(SlowHolding, KeepsMeanDegreeWhileThePopulationDoublesOrHalves) {
  for (const auto& [rate, factor] : {std::pair{0.07, 2.0}, {0.004, 0.5}}) {
    const Simulated held(
        "extends = 'ghana'",
        fmt::format(
            "years = 22\npopulation.entry_rate = '{} / year'\nnetwork.main.hold = 'targets'", rate),
        4);
    EXPECT_GT(std::log(held.series("population", 22).mean() / 10'000) / std::log(factor), 1);
    for (std::size_t year = 1; year <= 22; ++year)
      EXPECT_NEAR(held.series("mean_degree", year).mean(), 0.9088, 0.027) << year;
  }
}

TEST(SlowHolding, FollowsATargetOnASchedule) {
  const Simulated run("extends = 'ghana'",
                      "years = 30\nnetwork.main.concurrency.male = { years = [10, 15], values = "
                      "[0.178, 0.1], shape = 'ramp' }",
                      4);
  EXPECT_NEAR(run.series("concurrency_male", 9).mean(), 0.178, 0.01);
  EXPECT_NEAR(run.outcome("concurrency_male").mean(), 0.1, 0.003);
  EXPECT_NEAR(run.outcome("mean_degree").mean(), 0.9088, 0.01);
}

const std::string small_network = R"(
  years = 20
  population = { size = 1000, male_share = 0.5, attributes.risk.shares = { high = 0.3, low = 0.7 } }
  network.main = { mean_degree = 0.6, duration = '1 year' })";

TEST(SlowDurations, OfAStepHalfAStepAndByGroupAreMet) {
  for (const double days : {7.0, 3.5}) {
    const Simulated run(small_network,
                        fmt::format("years = 4\nnetwork.main.duration = '{} days'", days), 1,
                        diagnosis);
    EXPECT_NEAR(run.statistic("duration"), days, 0.02 * days);
    EXPECT_NEAR(run.statistic("mean_degree"), 0.6, 0.012);
  }
  const Simulated run(small_network, "network.main.duration.high = '60 days'", 20, diagnosis);
  EXPECT_NEAR(run.statistic("duration.high"), 60, 1.2);
  EXPECT_NEAR(run.statistic("duration.other"), 365, 7.3);
}

TEST(SlowAges, ThoseOutsideALayerDoNotDiluteItAndGroupsDoNotGoStale) {
  const Simulated run(small_network,
                      "years = 80\ndiagnosis.turnover = true\npopulation = { turnover = "
                      "'constant', age_groups = [25] }\n"
                      "network.main = { eligible = '18-34', same_group.age_group = 0.8 }",
                      10, diagnosis);
  EXPECT_NEAR(run.statistic("mean_degree"), 0.6, 0.03);
  // Ties do outlast birthdays, which costs a little; with stale groups it would fall towards a
  // half.
  EXPECT_NEAR(run.statistic("same_group.age_group"), 0.78, 0.04);
}

TEST(Reach, FollowsTiesOnlyForwardInTime) {
  const Simulated none(test::quick_epidemic, "population.size = 4\npopulation.male_share = 0.5", 0);
  Random random(1, 1, "people");
  const People people = none.plan().population->draw_initial(4, none.plan().values, random);
  Network network(none.plan().fit->structure, people, none.plan().fit->coefficients, random);
  const Tie first = network.add_tie(0, 0, 2);
  Reach reach(network, {0, 1, 2, 3});
  network.remove_tie(first);
  reach.tie_formed(network, network.add_tie(0, 1, 2));
  EXPECT_THAT(reach.sizes(), testing::ElementsAre(3, 2, 3, 1));
  EXPECT_THAT(component_sizes(network, people), testing::UnorderedElementsAre(1, 1, 2));
}

}  // namespace
}  // namespace epitie
