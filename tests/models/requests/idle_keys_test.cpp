#include "models/requests/asked.hpp"

namespace epitie::test {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string warned_with(const std::string& changes) {
  return early_warnings(laid({small_epidemic, changes}));
}

TEST(IdleKeys, AreNamedWithTheirLineAndWhy) {
  EXPECT_EQ(warned_with(""), "");
  EXPECT_THAT(warned_with("\nnetwork.main.age_gap.centre = 7"),
              mentions("top.toml:2: network.main.age_gap.centre = 7 has no effect", "spread"));
  EXPECT_THAT(warned_with("trial.burn_in_runs = 1\nprep = { adherence = 0.3, efficacy = 0.5 }"),
              testing::AllOf(mentions("prep.adherence = 0.3", "trial.adherence"),
                             Not(HasSubstr("prep.efficacy"))));
}

TEST(IdleKeys, OneThatActsInSomeScenarioOrArmIsNotNamed) {
  EXPECT_EQ(warned_with("prep.efficacy = 0.5\nsweep.'prep.coverage' = [0, 0.5]"), "");
  EXPECT_EQ(warned_with("costs.prep = 50\nalternatives.a.prep.coverage = 0.5"), "");
  EXPECT_THAT(warned_with("sweep.'prep.efficacy' = [0.8, 0.5]"),
              mentions("prep.efficacy = 0.5 has no effect"));
  EXPECT_THAT(warned_with("alternatives = { a.prep.coverage = 0.5, b.prep.efficacy = 0.5 }"),
              mentions("prep.efficacy = 0.5 has no effect", "alternative b"));
  EXPECT_THAT(warned_with("alternatives.same.hiv.initial_prevalence = 0.25"),
              mentions("alternatives.same has no effect"));
}

TEST(IdleKeys, SchedulesOutsideTheRunAndGroupsOfNobodyAreNamed) {
  EXPECT_THAT(warned_with("alternatives.late.art.coverage = { years = [2027], values = [0.9] }"),
              mentions("art.coverage", "starts in 2027", "2000 to 2016", "alternative late"));
  EXPECT_THAT(warned_with("art.coverage = { years = [5], values = [0.9] }"),
              mentions("art.coverage", "ends in 5"));
  EXPECT_THAT(warned_with("art.coverage = { 60-69 = 0.5, other = 0.2 }"),
              mentions("art.coverage.60-69", "nobody"));
  EXPECT_THAT(
      warned_with("prep = { eligible = 'female', coverage = { male = 0.2, female = 0.2 } }"),
      mentions("prep.coverage.male", "prep.eligible"));
  EXPECT_THAT(warned_with("circumcision.coverage = { female = 0.2, male = 0.3 }"),
              mentions("circumcision.coverage.female"));
}

TEST(IdleKeys, ARemainderThatNobodyGaveIsNamed) {
  const std::string layer = "[network.casual]\nduration = '1 year'\n";
  EXPECT_THAT(warned_with(layer + "mean_degree.18-24 = 0.4"),
              mentions("network.casual.mean_degree", "`other`"));
  EXPECT_EQ(warned_with(layer + "mean_degree = { 18-24 = 0.4, 25-54 = 0.1 }"), "");
  EXPECT_EQ(warned_with(layer + "mean_degree.male = 0.4"), "");
  EXPECT_EQ(warned_with(layer + "mean_degree.high = 1\npermitted.risk = { high = ['low'] }"), "");
  EXPECT_THAT(warned_with("network.main.act_rate.high = '1 / week'"),
              mentions("network.main.act_rate", "0.362 / day"));
  EXPECT_THAT(warned_with("prep = { coverage = 0.5, uptake_rate.female = '1 / year' }"),
              mentions("prep.uptake_rate", "at once"));
  EXPECT_EQ(warned_with("prep = { coverage.female = 0.5, uptake_rate.female = '1 / year' }"), "");
}

TEST(IdleKeys, PeopleWhomTheSharesLeaveOutAreNotWarnedAbout) {
  const std::string workers = R"(
    population.attributes.job.shares = { fsw = { female = 0.05, male = 0 }, rest = { female = 0.95, male = 1 } }
    prep.coverage.fsw = 0.6
    )";
  EXPECT_EQ(warned_with(workers + "alternatives.men.prep.coverage.male = 0.2"), "");
  EXPECT_THAT(warned_with(workers + "prep.coverage.'fsw male' = 0.2"),
              mentions("fsw male", "nobody"));
}

TEST(IdleKeys, ACountryThatInheritedValuesOverrideIsNamed) {
  const std::string zambia = "start_year = 2000\nyears = 20\npopulation.country = 'zambia'\n";
  EXPECT_THAT(early_warnings(laid({"extends = 'ghana'", zambia})),
              mentions("population.country", "population.male_share, population.entry_rate"));
  EXPECT_EQ(early_warnings(
                laid({"extends = 'ghana'",
                      zambia + "population.male_share = 0.5\npopulation.entry_rate = 'none'"})),
            "");
}

TEST(IdleKeys, EndingACampaignNeedsNoOtherRate) {
  const std::string end =
      "circumcision.adults.uptake_rate = { years = [2010], values = ['0 / year'] }";
  EXPECT_EQ(warned_with("circumcision.adults.coverage = 0.6\n" + end), "");
  EXPECT_EQ(warned_with("circumcision.adults.coverage = 0.6\nalternatives.cut." + end), "");
}

TEST(IdleKeys, WhatIsCountedTwiceIsNamed) {
  const std::string twice = "alternatives.default-intercept.hiv.risk.hsv2.log_ratio = 0.7625081";
  EXPECT_THAT(early_warnings(laid({"extends = 'ghana-hsv2'", twice})),
              mentions("hiv.risk.hsv2.log_ratio", "twice"));
  EXPECT_THAT(warned_with("coinfections.a.preset = 'syphilis'\ncofactors.a.susceptibility = 2"),
              mentions("hiv.risk.genital_ulcer.log_ratio", "twice"));
  EXPECT_THAT(warned_with("population = { country = 'malawi', remove_aids_deaths = false }"),
              mentions("population.remove_aids_deaths", "twice"));
}

TEST(SlowIdleKeys, NoBuiltInScenarioOrCopyOfOneIsWarnedOfBeforeItRuns) {
  for (const std::string& name : builtin_scenarios()) {
    const Value copy = parse_scenario(builtin_scenario_text(name), {"copy.toml", "."});
    EXPECT_EQ(early_warnings(resolve_extends(copy)), "") << name;
  }
}

}  // namespace
}  // namespace epitie::test
