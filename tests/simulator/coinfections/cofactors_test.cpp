#include "simulator/coinfections/cofactors.hpp"

#include <rapidcheck.h>

#include "models/models.hpp"
#include "simulator/scenario_run.hpp"
#include "study/study.hpp"
#include "support/moments.hpp"

namespace epitie::test {
namespace {

const std::string small_malawi = "extends = \"malawi\"\npopulation.size = 1000";

void expect_same_results(const NamedRun& without, const NamedRun& with) {
  EXPECT_GT(without["infections"], 10);
  for (const auto& [name, value] : without.outcomes) {
    EXPECT_THAT(with[name], testing::NanSensitiveDoubleEq(value)) << name;
  }
  EXPECT_EQ(with.series.at("prevalence"), without.series.at("prevalence"));
}

TEST(Cofactors, OfOneLeaveEveryHivResultAsItWas) {
  const std::string more_hiv = "years = 20\nhiv = { seed_year = 1945, initial_prevalence = 0.2 }";
  const std::string ones = R"([cofactors]
    gonorrhea.infectiousness = 1
    syphilis.infectiousness = 1
    malaria.infectiousness = 1
    hsv2 = { infectiousness = 1, susceptibility = 1 })";
  const NamedRun without(layered_plan({small_malawi, more_hiv, R"(
    coinfections = "none"
    cofactors = "none"
    commercial_sex.infections = "none")"}));
  for (const char* timing : {"", "coinfections.timing = \"continuous\""}) {
    expect_same_results(without, NamedRun(layered_plan({small_malawi, more_hiv, ones, timing})));
  }
}

TEST(SlowCofactors, OfOneLeaveHivAsItWasOnAFittedNetwork) {
  const std::string ghana =
      "extends = \"ghana\"\nyears = 20\npopulation.size = 1000\nhiv.initial_prevalence = 0.1";
  expect_same_results(NamedRun(layered_plan({ghana})),
                      NamedRun(layered_plan({ghana, "coinfections.hsv2.preset = \"hsv2\""})));
}

TEST(Cofactors, CombineByMaximumOrProduct) {
  using Combine = CofactorRules::Combine;
  const std::vector<CofactorRules::Effect> effects{{3, 1}, {2, 5}, {1, 1.5}};
  EXPECT_EQ((CofactorRules{Combine::maximum, effects}.factor(7, 7)), 3 * 5);
  EXPECT_EQ((CofactorRules{Combine::maximum, effects}.factor(2, 5)), 2 * 1.5);
  EXPECT_EQ((CofactorRules{Combine::overall_maximum, effects}.factor(7, 7)), 5);
  EXPECT_EQ((CofactorRules{Combine::product, effects}.factor(7, 7)), 3 * 2 * 5 * 1.5);
  EXPECT_EQ((CofactorRules{Combine::product, effects}.factor(0, 0)), 1);
}

TEST(Cofactors, NeverPassTheirCeiling) {
  const Plan plan = layered_plan({lone_people, "population.size = 2"});
  Simulation simulation(plan, 1, 1);
  EXPECT_TRUE(rc::check([&](InfectionSet in_source, InfectionSet in_target) {
    CofactorRules rules{static_cast<CofactorRules::Combine>(*rc::gen::inRange(0, 3))};
    const auto any = [] { return *rc::gen::element(0.2, 0.5, 1.0, 1.5, 9.0); };
    for (int i = *rc::gen::inRange(1, 9); i > 0; --i) rules.effects.push_back({any(), any()});
    RC_ASSERT(rules.factor(in_source, in_target) <=
              Cofactors(rules).highest_hiv_factor(simulation.world()) * (1 + 1e-12));
  }));
}

/// Every man has HIV and `x`, and every woman `y`.
const std::string discordant_couples = R"(
  years = 1
  hiv = { initial_prevalence = { male = 1, female = 0 }, stages.chronic.risk_per_act = 0.01 }
  coinfections.x = { initial_prevalence = { male = 1, female = 0 }, stages.a.risk_per_act = 0 }
  coinfections.y = { initial_prevalence = { male = 0, female = 1 }, stages.a.risk_per_act = 0 }
  cofactors = { x = { infectiousness = 4, susceptibility = 7 }, y.susceptibility = 2 })";

TEST(Cofactors, MultiplyTheHazardAndAreCreditedWithTheirShareOfIt) {
  const NamedRun run(layered_plan({lone_people, lasting_couples, discordant_couples}));
  EXPECT_NEAR(run["infections"] / 10'000, 1 - std::exp(-0.12 * 8), share_tolerance(0.6, 10'000));
  EXPECT_NEAR(run["attributable_x"], 3 / 4.0, 1e-9);
  EXPECT_NEAR(run["attributable_y"], 1 / 2.0, 1e-9);
  EXPECT_NEAR(run["attributable_coinfections"], 7 / 8.0, 1e-9);
}

TEST(Cofactors, ActOnlyInEpisodesWhichHivMakesMoreFrequent) {
  const std::string episodes = R"(
    cofactors.y.susceptibility = 1
    coinfections.x.stages.a.active = "in-episodes"
    coinfections.x.episodes = { duration = "15 days", rate = "4 / year", rate_with_hiv = "6 / year" })";
  const double active = 6 * 15 / 365.0;
  for (const char* timing : {"", "coinfections.timing = \"steps\""}) {
    const NamedRun run(
        layered_plan({lone_people, lasting_couples, discordant_couples, episodes, timing}));
    const double mean_factor = 1 + 3 * active;
    EXPECT_NEAR(run["infections"] / 10'000, 1 - std::exp(-0.12 * mean_factor),
                share_tolerance(0.2, 10'000));
    EXPECT_NEAR(run["attributable_x"], 1 - 1 / mean_factor, share_tolerance(0.5, 1900) * 0.75);
  }
}

TEST(Cofactors, AreSwitchedOffBySuppressiveTherapy) {
  const NamedRun run(layered_plan({lone_people, lasting_couples, discordant_couples,
                                   "coinfections.x.treatment.suppression = 0.5"}));
  EXPECT_NEAR(run["infections"] / 10'000, 1 - (std::exp(-0.12 * 8) + std::exp(-0.12 * 2)) / 2,
              share_tolerance(0.4, 10'000));
}

TEST(CommercialSex, InfectsClientsAtTheExactRate) {
  const NamedRun run(layered_plan({lone_people, R"(
    circumcision = { coverage = 1, efficacy = 0.5 }
    coinfections.x = { initial_prevalence = 0, stages.a = { risk_from_female = 0.1 } }
    cofactors.x.infectiousness = 3
    [commercial_sex]
    client_rate = "1 / year"
    acts = 6
    risk_per_act = 0.04
    hiv_prevalence = 0.5
    infections.x.prevalence = 0.25)"}));
  const double plain = 0.75 * (1 - std::pow(0.98, 6));
  const double raised = 0.25 * (1 - std::pow(0.94, 6));
  EXPECT_NEAR(run["infections"] / 10'000, 1 - std::exp(-2 * 0.5 * (plain + raised)),
              share_tolerance(0.15, 10'000));
  EXPECT_NEAR(run["x_prevalence_male"], 1 - std::exp(-2 * 0.25 * (1 - std::pow(0.9, 6))),
              share_tolerance(0.2, 10'000));
  EXPECT_NEAR(run["attributable_x"], raised / (plain + raised) * 2 / 3, share_tolerance(0.5, 1500));
  EXPECT_EQ(run["attributable_commercial_sex"], 1);
  EXPECT_EQ(run["prevalence_female"], 0);
}

TEST(CommercialSex, MeetsWorkersWhoseHivFollowsThePopulations) {
  const NamedRun run(layered_plan({lone_people, R"(
    hiv.initial_prevalence = { female = 0.1, male = 0 }
    commercial_sex = { client_rate = "0.1 / year", acts = 1, risk_per_act = 1, hiv_ratio = 5 })"}));
  // Logistic growth of the men's prevalence m: dm/dt = 0.1 * 5 * (0.1 + m) / 2 * (1 - m).
  const double odds = 0.1 * std::exp(0.25 * 1.1 * 2);
  EXPECT_NEAR(run["infections"] / 10'000, (odds - 0.1) / (1 + odds),
              1.4 * share_tolerance(0.06, 10'000));
}

TEST(SlowMalawi, HivFadesWithoutCofactorsAndGrowsWithThem) {
  const auto mean_prevalence = [](const std::string& cofactors) {
    const Plan plan = layered_plan({small_malawi, "population.size = 4000", cofactors});
    Moments prevalence;
    for (int replicate = 1; replicate <= 5; ++replicate) {
      prevalence.add(NamedRun(plan, replicate)["prevalence"]);
    }
    return prevalence.mean();
  };
  EXPECT_LT(mean_prevalence("cofactors = \"none\""), 0.005);
  EXPECT_GT(mean_prevalence(""), 0.02);
}

TEST(SlowMalawi, AnalysesAgreeWithASeparateMonthlyImplementation) {
  for (const auto& [name, expected] :
       {std::pair{"behaviour", 0.0064}, {"cofactors", 0.27}, {"full", 0.29}}) {
    const Value scenario = layered_scenario(
        {fmt::format("extends = \"malawi-{}\"", name),
         "population.size = 2000\nuncertainty.samples = 30\noutcomes.partners = false"});
    const Results results = study::Study(scenario, all_models()).run();
    Moments prevalence;
    for (const double one : results.tables.at("replicates").numbers("prevalence"))
      prevalence.add(one);
    EXPECT_NEAR(prevalence.mean(), expected, std::max(expected / 4, 0.005)) << name;
    EXPECT_GT(results.tables.at("sensitivity").rows(), 0);
  }
}

TEST(SlowSimulatedHsv2, RaisesGhanasRiskByTheRatioThatItTakesOver) {
  const NamedRun run(layered_plan({R"(extends = "ghana-hsv2"
    years = 5
    population = { size = 2000, turnover = "closed" }
    hiv.initial_prevalence = 0.2
    coinfections.hsv2.initial_prevalence = { male = 1, female = 1 })"}));
  EXPECT_NEAR(run["attributable_hsv2"], 1 - std::exp(-0.7625081), 1e-4);
}

}  // namespace
}  // namespace epitie::test
