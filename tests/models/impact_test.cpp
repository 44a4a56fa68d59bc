#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "core/burden.hpp"
#include "core/run_sampling.hpp"
#include "io/results/csv_writer.hpp"
#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"
#include "simulator/trial/arm_counts.hpp"
#include "simulator/trial/trial_analysis.hpp"
#include "study/analysis/collector.hpp"
#include "study/design/checks/compared_years.hpp"
#include "study/execution/run_codec.hpp"
#include "study/study.hpp"
#include "support/errors.hpp"

namespace epitie::test {
namespace {

using testing::Contains;
using testing::IsEmpty;

const std::string small_town = R"(extends = "ghana"
    replicates = 4
    start_year = 2000
    years = 20
    population.size = 1000
    hiv.initial_prevalence = 0.2
)";
const std::string prep_from_2010 = R"(
    costs = { from_year = 2010, art = 150, prep = 90 }
    alternatives.prep.prep.coverage = { years = [2010], values = [0.6] }
)";

study::Study impact_study(const std::string& toml, const std::string& changes = "") {
  Value scenario = resolve_extends(parse_scenario(toml, {"test.toml", "."}));
  scenario.merge(parse_scenario(changes, {"changes.toml", "."}));
  return {scenario, all_models()};
}

/// Fitting the network takes longer than these small runs do.
study::Options sharing_fits() {
  static Cache fits;
  return {.cache = &fits};
}

/// A column's numbers in the rows that have each of these labels.
std::vector<double> picked(const Results& results, const std::string& name,
                           const std::string& column,
                           const std::map<std::string, std::string>& labels) {
  const Table& table = results.tables.at(name);
  std::vector<double> found;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (std::all_of(labels.begin(), labels.end(), [&](const auto& label) {
          const std::string text = table.column(label.first).text(row);
          return label.second == "any but all" ? text != "all" : text == label.second;
        })) {
      found.push_back(table.numbers(column)[row]);
    }
  }
  return found;
}

double measured(const Results& results, const std::string& measure,
                const std::string& column = "estimate") {
  return picked(results, "impact", column, {{"measure", measure}}).at(0);
}

double change_in(const Results& results, const std::string& outcome) {
  return picked(results, "differences", "difference", {{"outcome", outcome}}).at(0);
}

study::Comparison compared(const std::string& changes) {
  const study::Study study = impact_study(small_town, changes);
  return study::compare_arms(study.plan(), study.plan().typical_point(0)).at(0);
}

std::vector<std::string> comparison_warnings(const std::string& changes) {
  std::vector<std::string> messages;
  for (const Notice& notice : compared(changes).notices) messages.push_back(notice.message);
  return messages;
}

TEST(SlowImpact, TestAndTreatAvertsMostInfectionsInItsOwnYears) {
  const Results results =
      impact_study("extends = 'scale-up'\nreplicates = 12\npopulation.size = 5000")
          .run(sharing_fits());
  const auto share = [&](const char* column) {
    return picked(results, "impact", column,
                  {{"alternative", "test-and-treat"}, {"measure", "share_of_infections_averted"}})
        .at(0);
  };
  EXPECT_NEAR(share("estimate"), 0.88, 0.04);  // its standard error is 0.008
  EXPECT_THAT(results.tables.at("impact").numbers("from_year"), testing::Each(2027));
  EXPECT_THAT(results.tables.at("impact").numbers("to_year"), testing::Each(2066));
  EXPECT_THAT(results.facts.at("impact_years"), mentions("start of 2027", "end of 2066"));
  EXPECT_THAT(results.facts.at("impact_note"), mentions("people", "3% a year", "2027"));
  EXPECT_THAT(results.warnings, testing::Not(Contains(mentions("alternatives."))));
}

TEST(SlowImpact, AnUncertainPriceMakesTheCostPerInfectionUncertain) {
  const Results results = impact_study(R"(extends = "ghana"
      replicates = 1
      years = 30
      population.size = 3000
      hiv.initial_prevalence = 0.15
      costs = { from_year = 5, prep = 100 }
      alternatives.prep.prep.coverage = { years = [5], values = [0.6] }
      [uncertainty]
      samples = 100
      inputs."costs.prep" = { uniform = [10, 200] }
      inputs."prep.efficacy" = { uniform = [0.3, 0.99] })")
                              .run(sharing_fits());
  const auto price = [&](const char* column) {
    return measured(results, "cost_per_infection_averted", column);
  };
  // Such far quantiles of 100 samples have an error of about a sixth.
  EXPECT_NEAR(std::log(price("uncertainty_low") / 580), 0, 0.5);
  EXPECT_NEAR(std::log(price("uncertainty_high") / 12'200), 0, 0.5);
  EXPECT_LT(price("high") / price("low"), 1.5);
  EXPECT_LT(price("noise_share"), 0.15);
}

TEST(SlowImpact, OfChosenYearsIsWhatRunsOfThoseLengthsDifferBy) {
  // A step of a fifth of a year, so that the shorter runs end on one.
  const std::string town = small_town + "step = '73 days'" + prep_from_2010;
  const Results part = impact_study(town, "impact.to_year = 2015").run(sharing_fits());
  const Results shorter = impact_study(town, "years = 16").run(sharing_fits());
  const Results before =
      impact_study(town, "years = 10\nalternatives = 'none'\ncosts = 'none'").run(sharing_fits());
  for (const std::string outcome : {"infections", "deaths"}) {
    const auto total = [&](const Results& results) {
      return picked(results, "summary", "mean", {{"outcome", outcome}}).at(0);
    };
    EXPECT_NEAR(measured(part, outcome + "_averted"), -change_in(shorter, outcome), 1e-9);
    EXPECT_NEAR(measured(part, "share_of_" + outcome + "_averted"),
                -change_in(shorter, outcome) / (total(shorter) - total(before)), 1e-9);
  }
  EXPECT_GT(measured(part, "infections_averted"), 10);
  EXPECT_NEAR(measured(part, "dalys_averted"), -change_in(shorter, "dalys"), 1e-6);
  EXPECT_NEAR(measured(part, "cost_per_infection_averted"),
              -change_in(shorter, "cost") / change_in(shorter, "infections"), 1e-5);
  const std::vector<double> sizes =
      picked(part, "series", "mean", {{"outcome", "population"}, {"alternative", "baseline"}});
  EXPECT_NEAR(measured(part, "extra_cost", "population"),
              std::accumulate(&sizes[10], &sizes[17], 0.0) / 7, 10);
}

TEST(SlowImpact, DividesCostsByTheInfectionsOfTheSameYears) {
  const Results late =
      impact_study(small_town + prep_from_2010, "costs.from_year = 2015").run(sharing_fits());
  const Results same =
      impact_study(small_town + prep_from_2010, "impact.from_year = 2015").run(sharing_fits());
  EXPECT_EQ(measured(late, "infections_averted", "from_year"), 2010);
  EXPECT_EQ(measured(late, "cost_per_infection_averted", "from_year"), 2015);
  EXPECT_NEAR(measured(late, "cost_per_infection_averted"),
              change_in(late, "cost") / measured(same, "infections_averted"), 1e-5);
  EXPECT_THAT(late.warnings,
              Contains(mentions("alternatives.prep", "before costs.from_year")).Times(1));
  EXPECT_THAT(same.warnings, Contains(mentions("alternatives.prep", "before impact.from_year")));
}

TEST(SlowAverted, AddsUpToTheImpactOverEveryMargin) {
  const Results results = impact_study(small_town + prep_from_2010, R"(replicates = 2
      uncertainty = { samples = 2, method = "sobol", inputs."prep.efficacy".uniform = [0.5, 1] })")
                              .run(sharing_fits());
  for (const char* measure : {"infections_averted", "deaths_averted"}) {
    for (int margins = 0; margins < 8; ++margins) {
      const auto level = [&](int bit) { return (margins & bit) != 0 ? "all" : "any but all"; };
      const std::vector<double> parts = picked(
          results, "averted", "estimate",
          {{"measure", measure}, {"year", level(1)}, {"sex", level(2)}, {"age_group", level(4)}});
      EXPECT_NEAR(std::accumulate(parts.begin(), parts.end(), 0.0), measured(results, measure),
                  1e-9);
    }
    for (const char* column : {"low", "uncertainty_high"}) {
      EXPECT_NEAR(picked(results, "averted", column, {{"measure", measure}}).back(),
                  measured(results, measure, column), 1e-9);
    }
  }
}

TEST(SlowAverted, FallsOnThoseWhoAreProtectedAndWhenTheyAre) {
  const Results results = impact_study(small_town, R"(impact.from_year = 2008
      alternatives.young.prep = { eligible = "female 20-29", efficacy = 1, coverage = { years = [2010], values = [1] } })")
                              .run(sharing_fits());
  const auto count = [&](const char* column, const char* year, const char* sex, const char* ages) {
    return picked(results, "averted", column,
                  {{"measure", "infections_averted"},
                   {"year", year},
                   {"sex", sex},
                   {"age_group", ages}})
        .at(0);
  };
  const auto left = [&](const char* year, const char* sex, const char* ages) {
    return count("baseline", year, sex, ages) - count("estimate", year, sex, ages);
  };
  EXPECT_EQ(count("estimate", "2009", "all", "all"), 0);
  double averted = 0;
  std::array<double, 3> remaining{};
  for (const char* year : {"2011", "2012", "2013", "2014", "2015"}) {
    averted += count("estimate", year, "female", "25-29");
    remaining[0] += left(year, "female", "25-29");
    remaining[1] += left(year, "female", "30-34");
    remaining[2] += left(year, "male", "25-29");
  }
  EXPECT_GT(averted, 3);
  EXPECT_THAT(remaining, testing::ElementsAre(0, testing::Gt(1), testing::Gt(1)));
  EXPECT_GT(count("baseline", "all", "all", "18-19"), 0);
}

/// The study's results from runs that are each made whole, saved, and then passed to `alter`.
Results collected(const study::Study& study, const std::function<void(Run&)>& alter) {
  const study::Options options;
  study::Collector collector(study.plan(), options);
  const study::Point point = study.plan().typical_point(0);
  for (const auto& setup : point.setups) setup->prepare({.cache = sharing_fits().cache});
  for (std::size_t run = 0; run < study.runs(); ++run) {
    std::vector<Run> runs;
    for (const auto& setup : point.setups) runs.push_back(setup->run({}, run + 1));
    runs = study::decode_runs(study::encode_runs(runs));
    for (Run& each : runs) alter(each);
    collector.take(run, runs);
  }
  return collector.finish();
}

TEST(SlowAverted, IsTheSameFromSavedRunsThatShareNoHistory) {
  const study::Study study =
      impact_study(small_town + prep_from_2010,
                   "alternatives.art.art.coverage = { years = [2004.5], values = [0.8] }");
  const Results branched = study.run(sharing_fits());
  const Results whole = collected(study, [](epitie::Run&) {});
  for (const char* name : {"impact", "averted"}) {
    EXPECT_EQ(to_csv(whole.tables.at(name)), to_csv(branched.tables.at(name)));
  }
}

TEST(SlowImpact, OfRunsSavedWithoutTheirYearsIsOfTheWholeRunAndSaysSo) {
  const Results results = collected(impact_study(small_town + prep_from_2010), study::drop_burden);
  EXPECT_NEAR(measured(results, "share_of_infections_averted"),
              -change_in(results, "infections") /
                  picked(results, "summary", "mean", {{"outcome", "infections"}})[0],
              1e-12);
  EXPECT_EQ(measured(results, "infections_averted", "from_year"), 2000);
  EXPECT_FALSE(results.tables.contains("averted"));
  EXPECT_THAT(results.warnings, Contains(mentions("whole run", "run the scenario again")));
}

TEST(SlowAverted, IsNotCountedWithoutAlternatives) {
  std::size_t slices = 0;
  const study::Options options{.cache = sharing_fits().cache,
                               .on_run = [&](const study::FinishedRun& finished) {
                                 slices += finished.run.workings.size(burden_slices);
                               }};
  impact_study(small_town, "replicates = 1").run(options);
  EXPECT_EQ(slices, 0);
  impact_study(small_town + prep_from_2010, "replicates = 1").run(options);
  EXPECT_EQ(slices, 2 * 10);
}

TEST(ComparedYears, StartWhenTheAlternativeFirstAsksForSomethingElse) {
  const std::vector<std::pair<std::string, double>> cases{
      {"prep.coverage = 0.1", 2000},
      {"art.coverage = { years = [2007.5], values = [0.9] }", 2007.5},
      {"art.coverage = { years = [2003, 2009], values = [0.3, 0.9] }", 2009},
      {"art.coverage = { years = [2003, 2009], values = [0.3, 0.9], shape = 'ramp' }", 2003},
      {"prep.coverage = { 'female 18-24' = { years = [2011], values = [0.5] } }", 2011},
      {"prep = { adherence = 0.5, eligible = 'male', coverage = { years = [2012], values = [1] } }",
       2012},
      {"cascade = { suppression = 0.8, testing_rate = { years = [2013], values = ['1 / year'] } }",
       2013},
      {"circumcision.adults.coverage = { years = [2014], values = [1] }", 2014},
      {"costs.prep = 5\nprep.coverage = { years = [2015], values = [1] }", 2015},
      {"prep.coverage = { years = [2050], values = [1] }", 2000}};
  for (const auto& [change, year] : cases) {
    const study::Comparison found =
        compared("costs.from_year = 2000\n[alternatives.other]\n" + change);
    EXPECT_EQ(found.years.health.from, year) << change;
    EXPECT_EQ(found.years.health.to, 2020) << change;
    EXPECT_THAT(found.notices, IsEmpty()) << change;
  }
  // A price that differs sooner is counted from then.
  EXPECT_EQ(
      compared(prep_from_2010 + "alternatives.prep.costs.art = { years = [2012], values = [1] }\n")
          .years.costs.from,
      2010);
  EXPECT_EQ(compared("costs.from_year = 2000\n[alternatives.other]\ncosts.art = { years = [2003], "
                     "values = [9] }\n"
                     "prep.coverage = { years = [2015], values = [1] }")
                .years.costs.from,
            2003);
}

TEST(ComparedYears, ThatWouldMisleadAreReported) {
  const std::string later = "alternatives.a.prep.coverage = { years = [2010], values = [0.6] }\n";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"alternatives.a.years = 30", "from 2000 to 2030"},
      {"alternatives.a.start_year = 2050", "from 2050 to 2070"},
      {"alternatives.a.population.size = 500", "population.size"},
      {"alternatives.a.costs.art = 1", "only one"},
      {"costs.art = 1\nalternatives.a.costs.discount_rate = '0 / year'", "costs.discount_rate"},
      {later + "costs.prep = 1", "set costs.from_year = 2010"},
      {later + "prep.coverage = 0.1\nalternatives.a.prep.adherence = 0.5", "prep.adherence"},
      {later + "impact.from_year = 1990", "before the run"},
      {later + "impact.to_year = 2030", "ends after the run"},
      {later + "impact.to_year = 2005", "starts in 2010"},
      {"trial.coverage = 0.5\nalternatives.a.art.coverage = 0.5", "burn-in"}};
  for (const auto& [change, words] : cases) {
    EXPECT_THAT(comparison_warnings(change), testing::ElementsAre(mentions(words))) << change;
  }
  EXPECT_EQ(compared("alternatives.a.years = 15").years.health.to, 2015);
  EXPECT_THAT(comparison_warnings("trial.coverage = 0.5\nalternatives.a.prep.efficacy = 0.5"),
              IsEmpty());
  EXPECT_THAT(refusal([&] { compared(later + "impact.from_year = 2020"); }),
              mentions("impact.from_year", "2000 to 2020"));
}

TEST(SlowStability, CountsSamplesAndNotTheirReplicates) {
  const Results results = impact_study(small_town, R"(replicates = 3
      uncertainty = { samples = 4, inputs."hiv.initial_prevalence".uniform = [0.05, 0.4] })")
                              .run(sharing_fits());
  std::vector<double> means;
  for (const char* sample : {"1", "2", "3", "4"}) {
    means.push_back(
        summarise(picked(results, "replicates", "prevalence_drift", {{"sample", sample}})).mean);
  }
  const Summary drift = summarise(means);
  EXPECT_NEAR(results.tables.at("stability").numbers("high")[0],
              drift.mean + 3.182446 * drift.sd / 2, 1e-6);
}

/// Six trials of each of 30 samples, with one visit. A sample's risk is uniform from 0.1 to 0.3,
/// its efficacy from 0.2 to 0.8, and its power from 0 to 1.
std::vector<Run> sampled_trials(Random& random) {
  constexpr int people = 100;
  std::vector<Run> runs;
  for (int sample = 0; sample < 30; ++sample) {
    const double risk = 0.1 + 0.2 * random.uniform();
    const double efficacy = 0.2 + 0.6 * random.uniform();
    const double power = random.uniform();
    for (int trial = 0; trial < 6; ++trial) {
      Run& run = runs.emplace_back();
      for (std::size_t arm = 0; arm < trial_arms; ++arm) {
        double infected = 0;
        for (int i = 0; i < people; ++i)
          infected += random.chance(risk * (arm == treated_arm ? 1 - efficacy : 1));
        run.workings.add(last_visits[arm], {});
        run.workings.add(last_visits[arm], {people - infected, infected});
      }
      run.workings.add(trial_facts, {1, random.chance(power) ? 1.0 : 0.0});
      run.workings.add(run_sampling, {static_cast<double>(sample), 6});
    }
  }
  return runs;
}

TEST(SlowTrialIntervals, CoverWhenTrialsShareTheirSampledInputs) {
  constexpr double studies = 200;
  Random random(1, 1, "sampled trials");
  const auto incidence = [](double risk) { return risk / (1 - risk / 2); };
  std::map<std::string, double> covered;
  for (int study = 0; study < studies; ++study) {
    Results results;
    conclude_trials(sampled_trials(random), results);
    const auto add = [&](const char* table, const char* label, const char* row, double truth,
                         const std::string& prefix = "") {
      covered[prefix + row] +=
          (picked(results, table, prefix + "low", {{label, row}}).back() < truth &&
           truth < picked(results, table, prefix + "high", {{label, row}}).back()) /
          studies;
    };
    add("effects", "measure", "incidence_placebo", incidence(0.2));
    add("effects", "measure", "direct_effect", 1 - incidence(0.1) / incidence(0.2));
    add("effects", "measure", "power", 0.5);
    add("survival", "arm", "placebo", 0.8);
    const double risk = 0.1 + 0.2 * random.uniform();
    add("effects", "measure", "direct_effect",
        1 - incidence(risk * (0.2 + 0.6 * random.uniform())) / incidence(risk), "uncertainty_");
  }
  for (const auto& [name, share] : covered) {
    std::cout << name << " covered " << share << "\n";
    EXPECT_NEAR(share, 0.95, 3 * std::sqrt(0.95 * 0.05 / studies)) << name;
  }
}

}  // namespace
}  // namespace epitie::test
