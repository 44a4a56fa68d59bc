#include <set>

#include "simulator/simulated.hpp"

namespace epitie {
namespace {

using test::Simulated;

const std::string small_trial = R"(
  extends = 'prep-trial'
  years = 5
  population.size = 3000
  hiv.initial_prevalence = 0.3
  trial = { burn_in_runs = 3, coverage = 0.8 }
  [network.main]
  mean_degree.coefficient = -6.7
  concurrency = 'none'
  age_gap.spread.coefficient = -0.2
  duration = '1 year')";

double estimate_of(const Simulated& trials, const char* measure, const char* column = "estimate") {
  return trials.concluded("effects", "measure", measure, column);
}

TEST(SlowTrials, WithAnInertDrugFindNothingAndRejectInFivePercent) {
  const Simulated trials(small_trial, "prep.efficacy = 0", 600);
  for (const char* effect : {"direct_effect", "indirect_effect", "total_effect"}) {
    EXPECT_NEAR(estimate_of(trials, effect), 0, 3.5 * estimate_of(trials, effect, "se")) << effect;
    EXPECT_LT(estimate_of(trials, effect, "se"), 0.02);
  }
  EXPECT_NEAR(estimate_of(trials, "power"), 0.05, 3.5 * std::sqrt(0.05 * 0.95 / 600));
}

TEST(SlowTrials, RealiseTheirAdherenceAndTheDirectEffectFallsWithIt) {
  double higher = 1;
  for (const double adherence : {1.0, 0.6, 0.25}) {
    const Simulated trials(
        small_trial, fmt::format("trial = {{ adherence = {}, full_adherers = 0.1 }}", adherence),
        40);
    EXPECT_NEAR(trials.outcome("adherence").mean(), adherence,
                4 * trials.outcome("adherence").se() + 0.002);
    EXPECT_LT(estimate_of(trials, "direct_effect", "high"), higher);
    higher = estimate_of(trials, "direct_effect", "low");
  }
}

TEST(SlowTrials, TheBuiltInOneAgreesWithAnIndependentImplementation) {
  const Simulated trials("extends = 'prep-trial'", "trial.burn_in_runs = 7", 60);
  EXPECT_NEAR(estimate_of(trials, "incidence_community"), 0.05, 0.005);
  EXPECT_NEAR(estimate_of(trials, "direct_effect"), 0.725,
              0.015 + 3 * estimate_of(trials, "direct_effect", "se"));
  EXPECT_NEAR(estimate_of(trials, "indirect_effect"), 0.02,
              0.01 + 3 * estimate_of(trials, "indirect_effect", "se"));
}

TEST(Trials, WithDifferentTimetablesPoolTheirOwnPersonTime) {
  const Simulated monthly(small_trial, "trial.records = true");
  const Simulated yearly(
      small_trial, "trial = { records = true, visit_interval = '1 year', follow_up = '2 years' }");
  const std::vector runs{monthly.runs[0], yearly.runs[0]};
  double infections = 0;
  double years = 0;
  for (const auto& [run, interval] : {std::pair{&runs[0], 1.0 / 12}, {&runs[1], 1.0}}) {
    const Table& records = run->details.at("participants");
    for (std::size_t row = 0; row < records.rows(); ++row) {
      if (records.column("arm").text(row) != "treated") continue;
      infections += records.numbers("infected")[row];
      years += records.numbers("time")[row] - records.numbers("infected")[row] * interval / 2;
    }
  }
  ASSERT_GT(infections, 0);
  for (const Simulated* first : {&monthly, &yearly}) {
    EXPECT_NEAR(first->setup->conclude(runs).tables.at("effects").numbers("estimate")[0],
                infections / years, 1e-12);
  }
}

TEST(Trials, ThatAreFewGetWideIntervalsAndAPowerBetweenZeroAndOne) {
  const Simulated trials(small_trial, "prep.efficacy = 1", 3);
  ASSERT_EQ(estimate_of(trials, "power"), 1);
  // R's prop.test(3, 3, correct = FALSE) and qt(0.975, 2).
  EXPECT_NEAR(estimate_of(trials, "power", "low"), 0.438503, 1e-6);
  EXPECT_EQ(estimate_of(trials, "power", "high"), 1);
  EXPECT_NEAR(
      estimate_of(trials, "incidence_placebo", "high") - estimate_of(trials, "incidence_placebo"),
      4.302653 * estimate_of(trials, "incidence_placebo", "se"), 1e-7);
}

TEST(Trials, GiveAGroupsIncidenceOverAWholeYearThoughTheyEndMomentsIntoOne) {
  const Simulated trials(small_trial, "step = '1 month'\noutcomes.groups = ['18-35']");
  const double last_year = trials.series("incidence_18_35", 10).mean();
  ASSERT_GT(last_year, 0);
  EXPECT_NEAR(trials.outcome("incidence_18_35").mean(), last_year, 1e-6);
}

TEST(Trials, ShareTheCommunitysValueOfEachKey) {
  const Simulated trials(small_trial, "", 0);
  std::set<std::string> keys;
  for (const Varying& value : trials.plan().values.all()) {
    EXPECT_TRUE(keys.insert(value.key).second) << value.key;
  }
}

TEST(Trials, OfCircumcisionAreRefusedWhereItCannotWork) {
  EXPECT_THAT(test::refusal([] {
                Simulated(small_trial,
                          "infection.risk_per_act = 0.01\n"
                          "trial = { intervention = 'circumcision', eligible = 'male' }");
              }),
              test::mentions("trial.intervention", "[infection]"));
}

TEST(Trials, OfCircumcisionRecruitMenAndTheirRecordsGiveTheirIncidence) {
  const Simulated trials(small_trial,
                         "circumcision.efficacy = 1\ntrial = { intervention = 'circumcision', "
                         "eligible = '18-40', records = true }");
  const Table& records = trials.runs[0].details.at("participants");
  std::map<std::string, std::array<double, 3>> arms;
  for (std::size_t row = 0; row < records.rows(); ++row) {
    auto& [people, infections, years] = arms[records.column("arm").text(row)];
    ++people;
    infections += records.numbers("infected")[row];
    years += records.numbers("time")[row] - records.numbers("infected")[row] / 24;
    EXPECT_LE(records.numbers("time")[row], 3 + 1e-9);
  }
  EXPECT_NEAR(arms["treated"][0], arms["placebo"][0], 3);
  EXPECT_EQ(arms["treated"][1], 0);
  EXPECT_GT(arms["placebo"][1], 5);
  EXPECT_NEAR(trials.outcome("incidence_placebo").mean(), arms["placebo"][1] / arms["placebo"][2],
              1e-9);
}

}  // namespace
}  // namespace epitie
