#include <set>

#include "models/models.hpp"
#include "simulator/programmes/realised.hpp"
#include "simulator/scenario_run.hpp"
#include "study/study.hpp"

namespace epitie {
namespace {

using test::mentions;
using test::misses;
using test::paired;
using test::realised_column;
using test::Simulated;
using test::small_epidemic;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

/// Ten bands of age, from 18 to 47, at `first`, `first + rise`, ...; everyone else comes next.
std::string by_age(double first, double rise) {
  std::string table = "{ ";
  for (int band = 0; band < 10; ++band) {
    table += fmt::format("'{}-{}' = {}, ", 18 + 3 * band, 20 + 3 * band, first + rise * band);
  }
  return table + fmt::format("other = {} }}", first + rise * 10);
}

TEST(SlowSmallGroups, GetTheirCoverageOnAverage) {
  for (const auto& [key, outcome] : {std::pair{"art", "on_art"},
                                     {"prep", "prep_coverage"},
                                     {"circumcision.adults", "circumcised"}}) {
    // About three people in each band, so that rounding up would give a third, and down nothing.
    const test::Moments got =
        Simulated(test::lone_people,
                  fmt::format("years = 1\npopulation.size = 60\nhiv.initial_prevalence = 0.5\n"
                              "art.rule = 'infected'\n{}.coverage = {}",
                              key, by_age(0.1, 1e-5)),
                  400)
            .outcome(outcome);
    EXPECT_NEAR(got.mean(), 0.1, 4 * got.se()) << key;
  }
  const test::Moments capped =
      Simulated(test::lone_people,
                "population.size = 4\nhiv.initial_prevalence = 1\nart.coverage = 0.1", 400)
          .outcome("on_art");
  EXPECT_NEAR(capped.mean(), 0.1, 4 * capped.se());
}

// A band with two or three infected people keeps the treated who age into it, which adds about 0.02
// to a coverage of 0.1. Rounding its places up would add several times that.
constexpr double surplus_of_few = 0.04;

TEST(SlowSmallGroups, KeepTheirCoverageAsTheTreatedAgeIntoThem) {
  const Results results =
      Simulated(test::quick_epidemic,
                "years = 40\npopulation.size = 600\nart.rule = 'infected'\nart.coverage = " +
                    by_age(0.1, 1e-5),
                40)
          .conclusion();
  for (const char* band : {"21-23", "27-29", "33-35", "39-41"}) {
    EXPECT_NEAR(realised_column(results, "art.coverage", band).mean(), 0.1, surplus_of_few) << band;
  }
}

TEST(SlowSplitGroups, EachGetTheirCoverageOrIfPooledActAsTheWholeDid) {
  const std::string keys = "art.rule = 'infected'\nart.coverage = ";
  const Simulated whole(test::quick_epidemic, keys + "0.1", 40);
  const Simulated split(test::quick_epidemic,
                        keys + by_age(0.1, 0) + "\nart.pool_equal_groups = true", 40);
  EXPECT_NEAR(split.outcome("on_art").mean(), 0.1, 0.002);
  for (const char* outcome : {"deaths", "infections"}) {
    const test::Moments added = paired(whole, split, outcome);
    EXPECT_NEAR(added.mean(), 0, 4 * added.se()) << outcome;
  }
  EXPECT_THAT(misses(split.conclusion()), Contains(mentions("art.pool_equal_groups = false")));

  const Results apart = Simulated(test::quick_epidemic, keys + by_age(0.1, 0), 10).conclusion();
  EXPECT_NEAR(realised_column(apart, "art.coverage", "21-23").mean(), 0.1, surplus_of_few);
  EXPECT_THAT(misses(apart), testing::Not(Contains(mentions("was not reached"))));
}

TEST(SlowSplitGroups, OfMenAreCircumcisedAsTheWholeOrTheExcessIsNamed) {
  const std::string keys = "years = 16\ncircumcision = { coverage = 0, adults.coverage = ";
  const Simulated equal(test::quick_epidemic, keys + by_age(0.7, 0) + " }", 5);
  EXPECT_NEAR(equal.outcome("circumcised").mean(), 0.7, 0.005);
  const Simulated apart(test::quick_epidemic, keys + by_age(0.7, 1e-5) + " }", 5);
  EXPECT_THAT(misses(apart.conclusion()), Contains(mentions("was exceeded", "younger age")));
}

TEST(SlowSplitGroups, ThatArePooledAreNotJudgedBeforeTheyDiffer) {
  const Results results = Simulated(test::quick_epidemic, R"(
    art.pool_equal_groups = true
    art.rule = 'infected'
    art.coverage = { '18-29' = { years = [0, 25], values = [0.3, 0.4] }, other = 0.3 })",
                                    10)
                              .conclusion();
  EXPECT_LT(realised_column(results, "art.coverage", "18-29", "realised", 10, 24).mean(), 0.2);
  EXPECT_NEAR(realised_column(results, "art.coverage", "all", "realised", 10, 24).mean(), 0.3,
              0.005);
  EXPECT_THAT(misses(results), testing::Not(Contains(mentions("was not reached"))));
}

TEST(SlowSplitGroups, OfAnAlternativeDoNotShowInItsBaseline) {
  const Value scenario = parse_scenario(small_epidemic + R"(
    replicates = 10
    art = { rule = "infected", coverage = 0.2 }
    prep = { coverage.female = 0.3, dropout_rate = "0.1 / year" }
    [alternatives.young]
    art.coverage.18-29 = { years = [2028], values = [0.8] }
    prep.coverage."female 18-24" = { years = [2028], values = [0.8] }
    prep.dropout_rate.male = { years = [2028], values = ["1 / year"] })",
                                        {"test.toml", "."});
  const Results results = study::Study(scenario, all_models()).run({.threads = 1});
  const Table& table = results.tables.at("realised");
  std::set<std::string> in_baseline;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string& key = table.column("key").texts[row];
    if (table.column("alternative").texts[row] != "baseline") continue;
    if (key.starts_with("prep.") || key == "art.coverage")
      in_baseline.insert(key + " " + table.column("group").texts[row]);
  }
  EXPECT_THAT(in_baseline,
              ElementsAre("art.coverage all", "prep.adherence all", "prep.coverage female",
                          "prep.coverage other", "prep.dropout_rate all"));
  EXPECT_THAT(misses(results), testing::Not(Contains(mentions("baseline"))));
}

TEST(SlowSteps, ChangeNeitherUptakeNorDroppingOutNorTheirCosts) {
  for (const char* step : {"1 day", "30 days", "91 days", "1 year"}) {
    SCOPED_TRACE(step);
    const Simulated run(test::lone_people,
                        fmt::format(R"(
      step = "{}"
      hiv.initial_prevalence = {{ female = 0.5, male = 0 }}
      prep = {{ coverage = 1, uptake_rate = "1 / year", dropout_rate = "2 / year" }}
      circumcision.adults = {{ coverage = 1, uptake_rate = "0.5 / year" }}
      cascade = {{ testing_rate = "0.7 / year" }}
      costs = {{ prep = 1, discount_rate = "0 / year" }})",
                                    step),
                        2);
    const double share = (1 - std::exp(-6.0)) / 3;
    EXPECT_NEAR(run.outcome("prep_coverage").mean(), share, test::share_tolerance(share, 30'000));
    EXPECT_NEAR(run.outcome("circumcised").mean(), 1 - std::exp(-1.0),
                test::share_tolerance(0.63, 20'000));
    EXPECT_NEAR(run.outcome("diagnosed").mean(), 1 - std::exp(-1.4),
                test::share_tolerance(0.75, 10'000));
    // The integral of that share over two years. A person's time on PrEP has a deviation below 0.5.
    EXPECT_NEAR(run.outcome("cost").mean() / 15'000, (2 - share) / 3, 4 * 0.5 / std::sqrt(30'000));
  }
}

TEST(SlowSteps, LeaveNoPlaceEmptyThatIsFilledAtOnce) {
  const Simulated run(small_epidemic, R"(
    step = "1 year"
    prep = { coverage = 0.5, dropout_rate = "2 / year" }
    art = { rule = "infected", coverage = 0.8 }
    cascade = { dropout_rate = "1 / year", start_rate = "0 / year" })",
                      4);
  EXPECT_NEAR(run.outcome("prep_coverage").mean(), 0.5, 0.003);
  EXPECT_NEAR(run.outcome("on_art").mean(), 0.8, 0.01);
}

const std::string two_year_cut = R"(
  art.rule = "infected"
  art.coverage = { years = [2020, 2024, 2026], values = [0.9, 0.63, 0.9] }
)";

TEST(SlowCuts, TakePeopleOffArtOrAreReported) {
  const Simulated cut(small_epidemic, two_year_cut, 2);
  EXPECT_NEAR(cut.series("on_art", 5).mean(), 0.63, 0.01);
  EXPECT_NEAR(cut.series("on_art", 7).mean(), 0.9, 0.01);
  EXPECT_THAT(misses(cut.conclusion()), IsEmpty());
  EXPECT_THAT(misses(Simulated(small_epidemic, two_year_cut + "art.surplus = 'keep'").conclusion()),
              ElementsAre(mentions("art.coverage was exceeded in 2024 to 2025", "stop-at-cuts")));

  const Simulated capped(small_epidemic,
                         "art.coverage = { years = [2020, 2028], values = [0.3, 0.1] }", 4);
  EXPECT_NEAR(capped.outcome("art_coverage").mean(), 0.1, 0.015);
}

TEST(SlowCuts, AreNotMadeUnderAConstantCoverageUnlessAsked) {
  const std::string fading = "years = 15\nnetwork.main.act_rate = '0 / day'\nart.coverage = 0.3\n";
  EXPECT_THAT(misses(Simulated(small_epidemic, fading, 4).conclusion()),
              Contains(mentions("art.coverage was exceeded", "art.surplus = \"stop\"")));
  const Results stopped =
      Simulated(small_epidemic, fading + "art.surplus = 'stop'", 4).conclusion();
  EXPECT_NEAR(realised_column(stopped, "art.coverage", "all", "realised", 2030).mean(), 0.3, 0.03);
}

TEST(SlowCuts, EndPrepAndAreReportedForCircumcision) {
  const Results results = Simulated(small_epidemic, R"(
    prep.coverage = { years = [2020, 2025], values = [0.8, 0.2] }
    circumcision.adults.coverage = { years = [2020, 2025], values = [0.8, 0.2] })")
                              .conclusion();
  EXPECT_NEAR(realised_column(results, "prep.coverage", "all", "realised", 2025).mean(), 0.2,
              0.001);
  EXPECT_THAT(misses(results),
              ElementsAre(mentions("circumcision.adults.coverage was exceeded in 2025 to 2029",
                                   "never undone")));
}

TEST(SlowInterruptions, DoNotImproveWhomArtReaches) {
  // At a low coverage the untreated are sicker than the treated, and at a high one more infectious.
  for (const auto& [coverage, outcome] : {std::pair{0.3, "deaths"}, {0.9, "infections"}}) {
    const std::string keys = fmt::format(
        "years = 16\nart = {{ rule = 'infected', coverage = {}, full_adherers = 1 }}\n", coverage);
    const Simulated steady(small_epidemic, keys, 40);
    const Simulated broken(small_epidemic, keys + R"(
      cascade.start_rate = "0 / year"
      cascade.dropout_rate = { years = [2028, 2028.25], values = ["4 / year", "0 / year"] })",
                           40);
    const test::Moments added = paired(steady, broken, outcome);
    EXPECT_GT(added.mean(), -3 * added.se()) << outcome;
  }
}

TEST(SlowInterruptions, GiveNobodyASecondChanceOfSuppression) {
  const Simulated run(test::lone_people, R"(
    years = 12
    population.size = 2000
    hiv = { initial_prevalence = 1, time_to_aids.scale = "3 years" }
    cascade.testing_rate = "50 / year"
    cascade.start_rate = "200 / year"
    cascade.dropout_rate = "2 / year"
    cascade.suppression = 0.5)");
  EXPECT_NEAR(run.outcome("deaths").mean() / 2000, 0.5, test::share_tolerance(0.5, 2000));
}

TEST(SlowLuck, IsLeftAloneByCareThatChangesNobodysRisk) {
  const std::string testing =
      "cascade.testing_rate = '1 / year'\ncascade.start_rate = '0 / year'\n";
  const std::string idle_art =
      "cascade = { testing_rate = '1 / year', dropout_rate = '1 / year', suppression = 0 }\n";
  const std::string art = "art = { rule = 'infected', coverage = 0.4 }\n";
  const std::string with_dropout = art + "cascade.dropout_rate = '0.3 / year'\n";
  const std::string staged = "hiv.course = 'stages'\npopulation.turnover = 'constant'\n";
  for (const auto& [before, after] : std::initializer_list<std::pair<std::string, std::string>>{
           {"", testing},
           {"", idle_art},
           {art, art + testing},
           {with_dropout + "cascade.start_rate = '0 / year'", with_dropout + testing},
           {staged, staged + idle_art},
           {"", "prep = { coverage = 0.5, efficacy = 0, dropout_rate = '1 / year' }"}}) {
    const Simulated one(small_epidemic, before, 3);
    const Simulated other(small_epidemic, after, 3);
    for (const char* outcome : {"infections", "deaths"}) {
      EXPECT_EQ(paired(one, other, outcome).squares, 0) << after;
    }
  }
}

}  // namespace
}  // namespace epitie
