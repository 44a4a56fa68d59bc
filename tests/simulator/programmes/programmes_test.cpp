#include "models/simulator/shared_history.hpp"
#include "simulator/engine/run/network_recorder.hpp"
#include "simulator/engine/run/simulation.hpp"
#include "simulator/simulated.hpp"

namespace epitie {
namespace {

using test::quick_epidemic;
using test::Simulated;
using test::spelt_out;

TEST(Interventions, WithZeroCoverageChangeNothing) {
  const Simulated plain(quick_epidemic, "");
  const Simulated idle(quick_epidemic, R"(
    prep = { coverage = 0, eligible = 'female 18-24', efficacy = 1, long_acting.coverage = { female = 0 } }
    circumcision.adults = { coverage = 0, uptake_rate = '1 / year' }
    cascade.testing_rate = { years = [5], values = ['0 / year'] }
    network.main.serosorting = 0)");
  EXPECT_EQ(spelt_out(idle.runs[0].outcomes), spelt_out(plain.runs[0].outcomes));
  EXPECT_EQ(spelt_out(idle.runs[0].series), spelt_out(plain.runs[0].series));
}

class FromYearTwenty : public testing::TestWithParam<const char*> {};

TEST_P(FromYearTwenty, NothingDiffersBeforeAndABranchEqualsTheWholeRun) {
  const std::string shared =
      "circumcision.coverage = 0.3\ncosts = { art = 100, prep = 50, test = 3, circumcision = 60 "
      "}\n";
  const Simulated baseline(quick_epidemic, shared);
  const Simulated changed(quick_epidemic, shared + GetParam());
  const std::size_t before = 21 * baseline.setup->series_outcomes().size();
  EXPECT_EQ(spelt_out(changed.runs[0].series, before), spelt_out(baseline.runs[0].series, before));
  EXPECT_NE(spelt_out(changed.runs[0].outcomes), spelt_out(baseline.runs[0].outcomes));

  EXPECT_EQ(shared_steps(baseline.plan(), changed.plan()), baseline.plan().steps_before(20));
  const std::array<const epitie::Setup*, 1> others{changed.setup.get()};
  const auto together = baseline.setup->run_with(baseline.context, 1, others);
  EXPECT_EQ(spelt_out(together[0].outcomes), spelt_out(baseline.runs[0].outcomes));
  EXPECT_EQ(spelt_out(together[1].outcomes), spelt_out(changed.runs[0].outcomes));
  EXPECT_EQ(spelt_out(together[1].series), spelt_out(changed.runs[0].series));
  EXPECT_EQ(spelt_out(together[1].workings.numbers(network_rows)),
            spelt_out(changed.runs[0].workings.numbers(network_rows)));
}

INSTANTIATE_TEST_SUITE_P(
    Interventions, FromYearTwenty,
    testing::Values(
        "prep = { eligible = '18-29', adherence = 0.6, coverage = { years = [20], values = [0.5] } "
        "}",
        "prep.long_acting.coverage.female = { years = [20, 25], values = [0, 0.5], shape = 'ramp' "
        "}",
        "circumcision.adults.coverage = { years = [20], values = [0.8] }",
        "art.coverage = { years = [20], values = [0.5] }",
        "cascade = { suppression = 0.8, testing_rate = { years = [20], values = ['1 / year'] } }",
        "network.main.condom_use = { years = [20], values = [0.6] }",
        "network.main.act_rate = { years = [20], values = ['1 / day'] }",
        "network.main.duration = { years = [20], values = ['400 days'] }",
        "population.entry_rate = { years = [20], values = ['0.1 / year'] }"),
    [](const auto& which) { return std::to_string(which.index); });

const std::string more_people = "population.size = 6000\nyears = 20\n";

TEST(Art, CoverageBySexIsMet) {
  const Simulated run(quick_epidemic, more_people + "art.coverage = { female = 0.4, male = 0.1 }");
  EXPECT_NEAR(run.outcome("art_coverage_female").mean(), 0.4, 0.01);
  EXPECT_NEAR(run.outcome("art_coverage_male").mean(), 0.1, 0.01);
  EXPECT_THAT(run.conclusion().warnings, testing::Not(testing::Contains(test::mentions("art."))));
}

TEST(Art, TheCd4RuleTopsOutAndSaysSoButCoverageOfTheInfectedDoesNot) {
  const Simulated capped(quick_epidemic, more_people + "art.coverage = 0.9");
  EXPECT_LT(capped.outcome("art_coverage").mean(), 0.75);
  EXPECT_THAT(capped.conclusion().warnings,
              testing::Contains(testing::HasSubstr("art.coverage was not reached")));
  EXPECT_NEAR(Simulated(quick_epidemic, more_people + "art = { coverage = 0.9, rule = 'infected' }")
                  .outcome("on_art")
                  .mean(),
              0.9, 0.01);
}

TEST(Art, LengthensLifeAndFullAdherersDoNotDieOfAids) {
  const std::string everyone =
      "hiv.initial_time_since_infection = '0 days'\nart.rule = 'infected'\n";
  EXPECT_GT(Simulated(quick_epidemic, everyone + "art.coverage = 0").outcome("deaths").mean(), 200);
  EXPECT_EQ(Simulated(quick_epidemic, everyone + "art.coverage = 1\nart.full_adherers = 1")
                .outcome("deaths")
                .mean(),
            0);
}

TEST(Cascade, ReachesNinetyPercentOfInfectedWomen) {
  const Simulated run(quick_epidemic, more_people +
                                          "art.coverage = 0\ncascade = { testing_rate.female = '2 "
                                          "/ year', dropout_rate = '0.1 / year' }");
  EXPECT_GT(run.outcome("on_art_female").mean(), 0.9);
  EXPECT_EQ(run.outcome("on_art_male").mean(), 0);
  // Starting at 4 a year and stopping at 0.1 balance at 40 in 41.
  EXPECT_NEAR(run.outcome("diagnosed_on_art").mean(), 40.0 / 41, 0.03);
}

TEST(Cascade, DiagnosesAtTheTestingRate) {
  const Simulated run(quick_epidemic,
                      "years = 1\npopulation.turnover = 'closed'\nart.coverage = "
                      "0\ncascade.testing_rate = '0.7 / year'\n"
                      "hiv = { initial_prevalence = 1, initial_time_since_infection = '0 days' }",
                      4);
  EXPECT_NEAR(run.outcome("diagnosed").mean(), 1 - std::exp(-0.7), 4 * std::sqrt(0.25 / 6000));
}

TEST(Prep, MeetsItsCoverageAndAdherenceWithBothProducts) {
  const Simulated run(quick_epidemic,
                      more_people +
                          "prep = { coverage = 0.5, adherence = 0.6, full_adherers = 0.2, "
                          "dropout_rate = '1 / year', long_acting.coverage = 0.4 }");
  EXPECT_NEAR(run.outcome("prep_coverage").mean(), 0.5, 0.002);
  EXPECT_NEAR(run.outcome("long_acting_prep_coverage").mean(), 0.4, 0.002);
  EXPECT_NEAR(run.outcome("prep_protected").mean() / 0.5, 0.6, 4 * std::sqrt(0.24 / 2500));
}

TEST(Prep, UptakeAndDropoutBalanceAndAPerfectDrugStopsInfection) {
  const Simulated run(quick_epidemic,
                      "years = 10\npopulation.turnover = 'closed'\nprep = { coverage = 1, "
                      "uptake_rate = '0.5 / year', dropout_rate = '1.5 / year' }",
                      4);
  EXPECT_NEAR(run.outcome("prep_coverage").mean(), 0.25, 4 * std::sqrt(0.19 / 4000));
  EXPECT_EQ(Simulated(quick_epidemic,
                      "population.turnover = 'closed'\nprep = { coverage = 1, efficacy = 1 }")
                .outcome("infections")
                .mean(),
            0);
}

TEST(Costs, AreThePresentValueOfWhatWasProvided) {
  const Simulated run(quick_epidemic, R"(
    years = 10
    population = { turnover = 'closed', male_share = 0.5 }
    hiv = { initial_prevalence = { male = 0, female = 1 }, initial_time_since_infection = '0 days' }
    network.main.act_rate = '0 / day'
    art = { rule = 'infected', coverage = 1, full_adherers = 1 }
    circumcision = { coverage = 0, adults.coverage = 1 }
    costs = { art = 100, circumcision = 60, discount_rate = '0.03 / year', disability.art = 0.1 })");
  const double annuity = (1 - std::pow(1.03, -10)) / std::log(1.03);
  EXPECT_NEAR(run.outcome("cost").mean(), 750 * (100 * annuity + 60), 20);
  EXPECT_NEAR(run.outcome("dalys").mean(), 750 * 0.1 * annuity, 1e-6);
}

TEST(Serosorting, InFullStopsNewTiesBetweenTheDiagnosedAndTheRest) {
  const std::string known =
      "years = 20\npopulation.turnover = 'closed'\nnetwork.main.act_rate = '0 / day'\n"
      "art = { rule = 'infected', coverage = 1, full_adherers = 1 "
      "}\nnetwork.main.same_group.status.coefficient = 0\n";
  const auto share_alike = [&](const char* keys) {
    return Simulated(quick_epidemic, known + keys).statistic("same_group.status");
  };
  EXPECT_NEAR(share_alike(""), 0.2 * 0.2 + 0.8 * 0.8, 0.03);
  // Discordant ties from before fade over one mean duration, 2.6 of the 20 years.
  EXPECT_NEAR(share_alike("network.main.serosorting = 1"), 1 - 0.32 * 2.63 / 20, 0.015);
  EXPECT_NEAR(share_alike("network.main.art_homophily = 1"), 1 - 0.32 * 2.63 / 20, 0.015);
}

TEST(ExternalShare, IsZeroWithoutConcurrency) {
  EXPECT_EQ(
      Simulated(quick_epidemic, "network.main.max_degree = 1").outcome("external_share").mean(), 0);
  EXPECT_GT(Simulated(quick_epidemic, "").outcome("external_share").mean(), 0);
}

TEST(ArtCoverage, KeepsEachStartingCountWhenATrialTakesNewRandomNumbers) {
  const Simulated scenario(test::quick_epidemic, R"(
    population = { size = 500, turnover = 'closed' }
    network.main.mean_degree.coefficient = -40
    hiv = { initial_prevalence = 1, initial_time_since_infection = '0 years', death_rate = '0 / year' }
    art = { coverage = 1, full_adherers = 1 })",
                           0);
  const Plan& plan = scenario.plan();
  Simulation usual(plan, 1, 1);
  usual.run_steps(plan.steps_before(5), scenario.context);
  Simulation reseeded(usual, plan);
  reseeded.world().reseed(1, 2);
  for (Simulation* each : {&usual, &reseeded})
    each->run_steps(plan.steps_before(9), scenario.context);
  EXPECT_GT(usual.world().totals.on_art[1], 50);
  EXPECT_EQ(reseeded.world().totals.on_art, usual.world().totals.on_art);
}

}  // namespace
}  // namespace epitie
