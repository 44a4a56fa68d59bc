#include "models/requests/asked.hpp"

namespace epitie::test {
namespace {

using testing::Each;
using testing::ElementsAre;

TEST(SlowArms, MoreArtKeepsTheBaselinesEarlierArtAndAvertsDeaths) {
  const Results results = results_of(laid({R"(
    extends = "malawi-history"
    replicates = 6
    population.size = 2000
    alternatives.more.art.coverage = { years = [2020], values = [0.95] })"}));
  EXPECT_EQ(history_of(results, "more", 2020), history_of(results, "baseline", 2020));
  const Moments deaths = paired(results, "more", "deaths");
  EXPECT_LE(deaths.mean(), 2 * deaths.se());
  EXPECT_GT(paired(results, "more", "on_art").mean(), 0.03);
}

TEST(SlowArms, ATargetThatChangesInOneArmHoldsThemAll) {
  const Results results = results_of(laid({R"(
    start_year = 1990
    years = 50
    replicates = 12
    population = { size = 1500, country = "malawi", entry_age = 15, exit_age = 60, male_share = 0.5 }
    hiv.initial_prevalence = 0.05
    [network.main]
    mean_degree = 0.9
    duration = "990 days"
    concurrency = { male = 0.178, female = 0.028 }
    age_gap = { centre = 5.38, spread = 4.11 }
    [alternatives]
    tiny.network.main.concurrency.male = { years = [2020], values = [0.1779] }
    less.network.main.concurrency.male = { years = [2020], values = [0.1] })"}));
  const Moments tiny = paired(results, "tiny", "infections");
  const Moments less = paired(results, "less", "infections");
  EXPECT_NEAR(tiny.mean(), 0, 4 * tiny.se());
  EXPECT_LT(less.mean(), -2 * less.se());
  EXPECT_THAT(join(results.warnings), mentions("network.main.hold", "2020"));
}

TEST(Arms, AnAlternativesOwnKeyCanBeSweptAndSampled) {
  const std::string programme = R"(
    alternatives.a.prep = { coverage = { years = [2005], values = [0.5] }, adherence = 0.7 })";
  const Results swept = results_of(laid(
      {small_epidemic, programme, "sweep.'alternatives.a.prep.coverage.values.1' = [0.2, 0.8]"}));
  const Table& runs = swept.tables.at("replicates");
  EXPECT_THAT(numbers_at(runs, {{"alternative", "a"}}, "prep_coverage"),
              ElementsAre(testing::DoubleNear(0.2, 0.05), testing::DoubleNear(0.8, 0.05)));
  EXPECT_THAT(numbers_at(runs, {{"alternative", "baseline"}}, "prep_coverage"), Each(0));

  const Results sampled = results_of(laid({small_epidemic, programme, R"(
    uncertainty = { samples = 4, inputs."alternatives.a.prep.coverage.values.1".uniform = [0, 1] })"}));
  const auto column = [&](const std::string& name) {
    return numbers_at(sampled.tables.at("replicates"), {{"alternative", "a"}}, name);
  };
  EXPECT_THAT(column("prep_coverage"),
              testing::Pointwise(testing::DoubleNear(0.05),
                                 column("alternatives.a.prep.coverage.values.1")));
  EXPECT_THAT(
      refusal([&] {
        early_warnings(laid({small_epidemic, programme, "sweep.'alternatives.b.years' = [1]"}));
      }),
      mentions("names no alternative"));
}

TEST(Arms, TheTablesShowTheValueThatWasUsed) {
  const std::string programme = "prep.coverage = 0.3\nalternatives.a.prep.adherence = 0.7";
  const Results swept =
      results_of(laid({small_epidemic, programme, "sweep.'prep.adherence' = [0.1, 1.0]"}));
  const Table& runs = swept.tables.at("replicates");
  EXPECT_THAT(numbers_at(runs, {{"alternative", "a"}}, "prep.adherence"), ElementsAre(0.7, 0.7));
  EXPECT_THAT(numbers_at(runs, {{"alternative", "a"}}, "swept.prep.adherence"),
              ElementsAre(0.1, 1));
  EXPECT_THAT(numbers_at(runs, {{"alternative", "baseline"}}, "prep.adherence"),
              ElementsAre(0.1, 1));
  EXPECT_THAT(join(swept.warnings), mentions("alternatives.a.prep.adherence"));

  const Results sampled = results_of(
      laid({small_epidemic, programme,
            "uncertainty = { samples = 3, inputs.'prep.adherence'.uniform = [0, 0.5] }"}));
  const Table& samples = sampled.tables.at("replicates");
  EXPECT_THAT(numbers_at(samples, {{"alternative", "a"}}, "prep.adherence"), Each(0.7));
  EXPECT_THAT(numbers_at(samples, {{"alternative", "baseline"}}, "prep.adherence"),
              Each(testing::Lt(0.5)));
}

TEST(Arms, RowsThatAreOverriddenAreWarnedOf) {
  const std::string rows = "rows.named = { low.prep.coverage = 0.2, high.prep.coverage = 0.6 }";
  for (const char* other : {"uncertainty.inputs.'prep.coverage'.uniform = [0.8, 0.9]",
                            "sweep.'prep.coverage' = [0.8, 0.9]"}) {
    EXPECT_THAT(early_warnings(laid({small_epidemic, rows, other})),
                mentions("prep.coverage", "[rows]", "overrides"));
  }
}

TEST(Arms, EachKindOfTieShowsItsValue) {
  const Results results = results_of(laid({small_epidemic, R"(
    rows.named.other.network.main.condom_use = { high = 0.9, other = 0.0 }
    rows.named.named.network.main.condom_use = { high = 0.9, low = 0.0 })"}));
  const Table& ties = results.tables.at("tie_values");
  EXPECT_THAT(numbers_at(ties, {{"row", "other"}, {"group", "high"}}, "value"),
              ElementsAre(0.9, 0.9));
  EXPECT_THAT(numbers_at(ties, {{"row", "named"}, {"group", "high"}}, "value"),
              ElementsAre(0.9, 0.45));

  const Results shifted = results_of(laid({small_epidemic, R"(
    network.main.condom_use = { high = 0.9, other = 0.0 }
    alternatives.more.network.main.condom_use.low = 0.1)"}));
  EXPECT_THAT(join(shifted.warnings), mentions("network.main.condom_use goes from 0.9 to 0.5"));
}

TEST(Arms, APartThatOnlyTheAlternativeHasIsWarnedOfIfItSeemsToStartLater) {
  const Results results = results_of(
      laid({small_epidemic,
            "alternatives.a.commercial_sex.condom_use = { years = [2010], values = [0.9] }"}));
  EXPECT_THAT(join(results.warnings), mentions("commercial_sex", "from the start"));
}

TEST(Arms, ArtForOneAgeBandIsSaidToChangeTheOthers) {
  const auto warnings = [](const std::string& baseline) {
    return join(
        results_of(laid({small_epidemic, "art.rule = 'infected'", baseline,
                         "alternatives.a.art.coverage.18-24 = { years = [2010], values = [0.9] }"}))
            .warnings);
  };
  EXPECT_THAT(warnings("art.coverage = 0.5"), mentions("art.coverage.18-24 changes other ages"));
  EXPECT_THAT(warnings("art.coverage = { 18-24 = 0.4, other = 0.5 }"),
              testing::Not(mentions("other ages")));
}

TEST(SlowArms, ThirteenSmallGroupsAtTenPercentGiveTenPercent) {
  std::string groups = "other = 0.1";
  for (const char* sex : {"female", "male"}) {
    for (const char* ages : {"18-24", "25-29", "30-34", "35-39", "40-44", "45-49"}) {
      groups += fmt::format(", '{} {}' = 0.1", sex, ages);
    }
  }
  const Results results =
      results_of(laid({R"(
    extends = "ghana"
    replicates = 10
    years = 60
    art = { rule = "infected", coverage = 0.1 })",
                       "alternatives.split.art.coverage = { " + groups + " }"}));
  const Moments more = paired(results, "split", "on_art");
  EXPECT_NEAR(more.mean(), 0, 4 * more.se());
  EXPECT_THAT(join(results.warnings), mentions("name the same ages in the baseline"));
}

TEST(SlowArms, PreventionThatTakesPlacesOnArtIsSaidToCostLives) {
  const auto warnings = [](const std::string& care) {
    return join(results_of(laid({small_epidemic, care, R"(
      replicates = 20
      impact.to_year = 2010
      alternatives.a.prep = { coverage = { years = [2005], values = [0.9] }, efficacy = 1 })"}))
                    .warnings);
  };
  EXPECT_THAT(warnings("art = { rule = 'infected', coverage = 0.2 }"),
              mentions("more deaths", "[cascade]"));
  EXPECT_THAT(warnings("cascade.testing_rate = '0.1 / year'"),
              testing::Not(mentions("more deaths")));
}

TEST(Arms, AProgrammeWithNoPriceIsNotFreeInSilence) {
  const auto priced = [](const std::string& change) {
    return results_of(laid(
        {small_epidemic, "costs = { prep = 50, discount_rate = '0 / year' }\nprep.coverage = 0.1",
         "[alternatives.a]\n" + change}));
  };
  EXPECT_THAT(join(priced("prep.long_acting.coverage = 0.3").warnings),
              mentions("costs.long_acting_prep", "free"));
  EXPECT_THAT(join(priced("network.main.condom_use = 0.5").warnings),
              mentions("costs.other", "condom_use"));
  EXPECT_THAT(join(priced("network.main.condom_use = 0.5\ncosts.other = 0").warnings),
              testing::Not(mentions("free")));
  const Results flat = priced("costs.other = { years = [2010], values = [1000] }");
  EXPECT_NEAR(paired(flat, "a", "cost").mean(), 6000, 1000 * 7 / 365.0);  // to within a step
  EXPECT_THAT(early_warnings(laid({small_epidemic, "costs.prep = 50\ntrial.burn_in_runs = 1"})),
              mentions("costs.prep", "participants"));
}

TEST(Arms, AMissingPriceIsNamedForEachAlternativeBeforeAnythingRuns) {
  const std::string warnings = early_warnings(laid({small_epidemic, R"(
    costs.from_year = 2000
    alternatives = { a.prep.coverage = 0.2, b.prep.coverage = 0.4 })"}));
  EXPECT_THAT(warnings, mentions("costs.prep is not given", "alternative = a", "alternative = b"));
}

TEST(SlowArms, AScheduleLaidOverTargetsByGroupCountsFromItsYear) {
  const std::string layer = R"(
    [network.main]
    coefficient_size = "none"
    hold = "targets"
    mean_degree = { coefficient = "none", all = 0.4, high = 0.6 })";
  for (const char* change :
       {" = { years = [2010], values = [0.3] }", ".high = { years = [2010], values = [0.3] }"}) {
    const Results results = results_of(laid(
        {small_epidemic, layer, std::string("alternatives.a.network.main.mean_degree") + change}));
    EXPECT_THAT(results.tables.at("impact").numbers("from_year"), Each(2010));
    EXPECT_EQ(history_of(results, "a", 2010), history_of(results, "baseline", 2010));
    EXPECT_THAT(join(results.warnings), testing::Not(mentions("from the start")));
  }
}

TEST(Arms, ARowOfWhatWasRealisedNamesWhomItLeavesOut) {
  const Results results = results_of(
      laid({small_epidemic, "prep.coverage = { 'female 18-29' = 0.6, 'female high' = 0.1 }"}));
  const Table& realised = results.tables.at("realised");
  EXPECT_THAT(numbers_at(realised, {{"group", "female high"}, {"except", "female 18-29"}}, "asked"),
              testing::AllOf(testing::SizeIs(testing::Gt(10)), Each(0.1)));
  EXPECT_THAT(numbers_at(realised, {{"group", "female 18-29"}, {"except", ""}}, "asked"),
              testing::AllOf(testing::SizeIs(testing::Gt(10)), Each(0.6)));
}

TEST(Arms, APriorityStartsWithTheAlternativesOwnValues) {
  const Results results = results_of(laid({small_epidemic, R"(
    prep.coverage = { high = 0.5, "female 18-29" = 0.2 }
    [alternatives.cut.prep.coverage]
    "female 18-29" = { years = [2008], values = [0] }
    priority = ["female 18-29"])"}));
  EXPECT_EQ(history_of(results, "cut", 2008), history_of(results, "baseline", 2008));
  EXPECT_THAT(results.tables.at("impact").numbers("from_year"), Each(2008));
  EXPECT_LT(paired(results, "cut", "prep_coverage").mean(), 0);
}

TEST(Arms, ArtThatReachesNobodyIsNotSaidToChangeOtherAges) {
  EXPECT_THAT(early_warnings(laid({small_epidemic, R"(
    art.coverage = { female = 0.6, male = 0.5 }
    alternatives.a.art.coverage.18-24 = { years = [2008], values = [0.1] })"})),
              testing::AllOf(mentions("does not reach"), testing::Not(mentions("other ages"))));
}

TEST(Arms, NamingAGroupAtTheSameValueCountsFromItsYear) {
  const Results results = results_of(laid({small_epidemic, R"(
    network.main.condom_use = { high = 0.9, other = 0.3 }
    alternatives.a.network.main.condom_use.male = { years = [2010], values = [0.3] })"}));
  EXPECT_THAT(results.tables.at("impact").numbers("from_year"), Each(2010));
}

TEST(Arms, ARecordOfLayeredGroupsRunsAsTheyDid) {
  Value scenario =
      laid({small_epidemic, "prep.coverage = { 'female 18-24' = 0.8, 'male 18-24' = 0.6 }",
            "prep.coverage.female = 0.1"});
  apply_setting(scenario, "prep.coverage.male=0.3");
  const Results first = results_of(scenario);
  EXPECT_NEAR(first.tables.at("replicates").numbers("prep_coverage")[0], 0.2, 0.05);
  const Results again = results_of(laid({first.files.at("scenario.toml")}));
  EXPECT_EQ(to_csv(again.tables.at("replicates")), to_csv(first.tables.at("replicates")));
  EXPECT_EQ(again.warnings, first.warnings);
}

}  // namespace
}  // namespace epitie::test
