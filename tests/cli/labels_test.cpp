#include <cmath>
#include <map>

#include "cli/written_study.hpp"
#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"
#include "simulator/engine/run/network_recorder.hpp"
#include "study/study.hpp"

namespace epitie::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Not;

const std::string short_outbreak = R"(
  years = 0.32877
  replicates = 5
  population = { size = 500, turnover = "closed" }
  infection = { risk_per_act = 0.1, initial_prevalence = 0.02 }
  [network.main]
  pairs = "any"
  mean_degree = 2
  duration = "30 days"
  act_rate = "1 / day"
  condom_use = 0
)";

/// The share of men among the people who were there at the start, or among the entrants.
double share_of_men(const Table& people, bool entrants, double start_year = 0) {
  double men = 0;
  double all = 0;
  for (std::size_t row = 0; row < people.rows(); ++row) {
    if ((people.numbers("entry")[row] > start_year) != entrants) continue;
    men += people.column("sex").text(row) == "male" ? 1 : 0;
    ++all;
  }
  return men / all;
}

TEST(SlowLabels, AGroupThatPromisesMoreAgesThanAreSimulatedIsWarnedOf) {
  const WrittenStudy study(small_town);
  const std::string said =
      study.checked({R"(outcomes.groups=["15-49", "18-49", "15-24", "18-24", "60+", "50+"])"});
  EXPECT_THAT(said, mentions("outcomes.groups", R"("15-49" has only ages 18-49)",
                             R"("15-24" has only ages 18-24)", R"("60+" has nobody)",
                             R"("50+" has only ages 50-54)"));
  EXPECT_THAT(said, Not(mentions(R"("18-49" has)")));
  EXPECT_THAT(study.checked({R"(outcomes.groups=["18-49", "male 25-54"])"}), has_no_warning());
  EXPECT_THAT(study.checked({R"(outcomes.groups=["female 18-24"])", "population.male_share=1",
                             "network.main.pairs=any"}),
              mentions("that sex is not simulated"));
  EXPECT_THAT(
      study.checked({"trial.eligible=female 15-24", "trial.coverage=0.9", "trial.burn_in_runs=1"}),
      mentions("trial.eligible", "has only ages 18-24"));
}

TEST(SlowLabels, AClosedPopulationHasTheAgesThatItStartedWith) {
  const WrittenStudy study(small_town + R"(
    population.turnover = "closed"
    population.ages = { "22-29" = 1 })");
  EXPECT_THAT(
      study.run({"outcomes.age_bands=100", "replicates=1", R"(outcomes.groups=["18-54"])"}).err,
      mentions("has only ages 22-29"));
  EXPECT_THAT(study.table("ages").numbers("age_start"), ElementsAre(22, 22));
  EXPECT_THAT(study.table("ages").numbers("age_end"), ElementsAre(30, 30));
  EXPECT_THAT(study.checked({"years=10", R"(outcomes.groups=["22-26"])"}), mentions("outgrown"));
  EXPECT_THAT(study.checked({R"(outcomes.groups=["22-26"])"}), has_no_warning());
}

TEST(SlowLabels, AWindowThatTheRunOrTheTrialDoesNotFillIsWarnedOf) {
  const WrittenStudy study(small_town);
  EXPECT_THAT(study.checked({"years=1"}), mentions("outcomes.window", "longer than the run"));
  EXPECT_THAT(study.checked({"years=1", "outcomes.window=1 year"}), has_no_warning());
  EXPECT_THAT(study.checked({"step=6 months", "outcomes.window=1 month"}),
              mentions("means over the last 6 months"));
  EXPECT_THAT(
      study.checked({"trial={recruitment='1 month', follow_up='6 months', burn_in_runs=1}"}),
      mentions("longer than the trial"));
  EXPECT_THAT(study.command("diagnose", {"years=1", "--dry-run"}).err, has_no_warning());
}

TEST(SlowSeries, AShortOutbreakHasAWeeklyCurveThatEndsWithTheRun) {
  const WrittenStudy study(short_outbreak);
  const Finished done = study.run();
  EXPECT_THAT(done.err, mentions("outcomes.window", "longer than the run"));
  EXPECT_THAT(done.out, mentions("followed for 120 days", "means over the whole run"));
  const std::vector<double> years = study.series("prevalence", "year");
  ASSERT_EQ(years.size(), 18);
  EXPECT_DOUBLE_EQ(years[1], 7.0 / 365);
  EXPECT_DOUBLE_EQ(years.back(), 0.32877);
  EXPECT_DOUBLE_EQ(study.series("prevalence").front(), 0.02);
  EXPECT_GT(study.series("prevalence").back(), 0.97);
}

TEST(SlowSeries, AShortRunSavedByTheFirstReleaseKeepsItsOneRow) {
  const Scratch scratch;
  Value scenario = parse_scenario(short_outbreak, {.name = "outbreak.toml"});
  scenario.put("replicates", 1);
  const study::Study work(scenario, all_models());
  epitie::Run old;
  work.run({.threads = 1, .on_run = [&](const study::FinishedRun& finished) {
              const std::span<const double> rows = finished.run.workings.numbers(network_rows);
              old = {finished.run.outcomes, finished.run.series, {rows.begin(), rows.end()}};
              old.series.resize(finished.setup.series_outcomes().size());
            }});
  study::Journal saving;
  saving.open(scratch.path("old.runs"), {});
  saving.save(0, {old}, false);
  study::Journal saved;
  saved.include(scratch.path("old.runs"));
  const Table series = work.run({.threads = 1, .journal = &saved}).tables.at("series");
  EXPECT_EQ(series.numbers("mean").front(), 0.02);
  EXPECT_EQ(series.numbers("n").back(), 0);
}

TEST(SlowSeries, AFinerStepChangesNoOutcomeAndKeepsTheWholeYears) {
  const WrittenStudy study(small_town + R"(
    art.coverage = 0.4
    prep = { coverage = 0.3, adherence = 0.7 }
    costs.art = 100
    coinfections.hsv2.preset = "hsv2"
    outcomes = { groups = ["18-29"], partners = true })");
  const Finished yearly = study.run({"years=21.3"});
  ASSERT_EQ(yearly.status, 0) << yearly.err;
  const std::string outcomes = slurp(study.out("replicates.csv"));
  const std::vector<double> prevalence = study.series("prevalence_18_29");
  ASSERT_EQ(study.run({"years=21.3", "outcomes.series_step=3 months"}).status, 0);
  EXPECT_EQ(slurp(study.out("replicates.csv")), outcomes);
  const std::vector<double> quarterly = study.series("prevalence_18_29");
  ASSERT_EQ(quarterly.size(), 4 * 21 + 2);
  for (std::size_t year = 0; year < prevalence.size(); ++year) {
    EXPECT_EQ(quarterly[4 * year], prevalence[year]);
  }
}

TEST(SlowSeries, AGroupsIncidenceIsThatOfTheExportedHistories) {
  const WrittenStudy study(small_town + R"(
    export = { people = true, transmissions = true }
    acts.rate = "5 / day"
    outcomes = { groups = ["female 25-39"], series_step = "6 months" })");
  ASSERT_EQ(study.run({"years=2.5", "replicates=1", "population.size=1500"}).status, 0);
  const Table people = study.table("people");
  const Table transmissions = study.table("transmissions");
  std::map<double, double> infected_at;
  for (std::size_t row = 0; row < transmissions.rows(); ++row) {
    infected_at[transmissions.numbers("to")[row]] = transmissions.numbers("time")[row];
  }
  const auto incidence = [&](double from, double to) {
    double cases = 0;
    double years = 0;
    for (std::size_t row = 0; row < people.rows(); ++row) {
      if (people.column("sex").text(row) != "female") continue;
      const double birth = people.numbers("birth")[row];
      const double begins = std::max({from, people.numbers("entry")[row], birth + 25});
      const double ends = std::fmin(std::min(to, birth + 40), people.numbers("exit")[row]);
      const auto found = infected_at.find(people.numbers("id")[row]);
      const double infection = found == infected_at.end() ? 1e9 : found->second;
      years += std::max(std::min(ends, infection) - begins, 0.0);
      cases += infection > begins && infection <= ends ? 1 : 0;
    }
    return cases / years;
  };
  ASSERT_GT(incidence(1, 2.5), 0);
  EXPECT_NEAR(study.table("replicates").numbers("incidence_female_25_39")[0], incidence(1, 2.5),
              1e-6);
  const std::vector<double> rows = study.series("incidence_female_25_39");
  ASSERT_EQ(rows.size(), 6);
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const double end = 0.5 * static_cast<double>(row);
    EXPECT_NEAR(rows[row], incidence(end - 0.5, end), 1e-6);
  }
}

TEST(SlowEndYear, IsTheLastYearThatIsSimulated) {
  const WrittenStudy study(small_town + "start_year = 2027");
  ASSERT_EQ(study.run({"years=4"}).status, 0);
  const std::string by_length = slurp(study.out("series.csv"));
  EXPECT_THAT(study.run({"years=none", "end_year=2030"}).out,
              mentions("from the start of 2027 to the end of 2030"));
  EXPECT_EQ(slurp(study.out("series.csv")), by_length);
  EXPECT_THAT(slurp(study.out("scenario.toml")), Not(mentions("\nyears = 100")));
  EXPECT_THAT(study.checked({"years=none", "end_year=2026"}), mentions("before start_year"));
  EXPECT_THAT(WrittenStudy(small_town + "start_year = 2027\nend_year = 2029").checked(),
              has_no_warning());
  EXPECT_THAT(WrittenStudy(small_town + "start_year = 2027\nend_year = 2030").checked(),
              mentions("end_year", "only one of them"));
  EXPECT_THAT(WrittenStudy(small_town).checked({"years=none", "end_year=2030"}),
              mentions("needs start_year"));
}

TEST(SlowAbout, SaysWhichPeopleAgesAndPeriodTheResultsAreOf) {
  const WrittenStudy study(small_town);
  const std::string lone =
      "400 people at the start (45.1% men); aged 18-54; followed for 3 years; prevalence and "
      "incidence are means over the last 100 weeks.";
  EXPECT_THAT(study.run().out, mentions(lone));
  EXPECT_THAT(slurp(study.out("report.html")), mentions(lone));
  EXPECT_THAT(study.run({"sweep.population.exit_age=[50, 55]"}).out,
              mentions("men); aged 18-49, or aged 18-54, by scenario; followed for 3 years;"));
  EXPECT_THAT(
      study.run({"uncertainty={samples=8, inputs.'population.size'.uniform=[300, 500]}"}).out,
      testing::ContainsRegex("3[0-2][0-9] to (4[7-9][0-9]|500) people"));
  EXPECT_THAT(study.run({"trial={coverage=0.9, burn_in_runs=1}"}).out,
              mentions("a burn-in of 3 years and then a trial of 5 years",
                       "women recruited at ages 18-35, each followed for up to 3 years"));
  EXPECT_THAT(study.command("diagnose").out, mentions("neither enter nor age"));
}

TEST(SlowSexes, ACountryBringsItsOwnShareOfMen) {
  const Table census = read_table(source_file("scenarios/data/population/zimbabwe.csv"));
  double men = 0;
  double all = 0;
  for (std::size_t row = 0; row < census.rows(); ++row) {
    const double age = census.numbers("age_start")[row];
    if (census.numbers("year")[row] != 2000 || age < 15 || age >= 55) continue;
    const double part = age == 15 ? 0.4 : 1;
    men += part * census.numbers("men")[row];
    all += part * (census.numbers("men")[row] + census.numbers("women")[row]);
  }
  const WrittenStudy study(small_town + R"(
    start_year = 2000
    export.people = true
    population.country = "zimbabwe")");
  ASSERT_EQ(study.run({"population.size=2000", "replicates=1"}).status, 0);
  EXPECT_NEAR(share_of_men(study.table("people"), false, 2000), men / all, 0.5 / 2000);
  const std::string derived = slurp(study.out("people.csv"));
  study.run(
      {"population.size=2000", "replicates=1", fmt::format("population.male_share={}", men / all)});
  EXPECT_EQ(slurp(study.out("people.csv")), derived) << "entrants have the same share";
  study.run({"population.male_share=0.25"});
  EXPECT_EQ(share_of_men(study.table("people"), false, 2000), 0.25);
}

TEST(SlowSexes, SharesBySexInTheAgesAreObeyedOrTheConflictIsWarnedOf) {
  const WrittenStudy study(small_town + R"(
    export.people = true
    [population.ages]
    "female 18-24" = 0.5
    "female 25-54" = 0.2
    "male 18-24" = 0.1
    "male 25-54" = 0.2)");
  study.run();
  EXPECT_THAT(share_of_men(study.table("people"), false), DoubleNear(0.3, 1e-12));
  EXPECT_THAT(study.checked(), has_no_warning());
  EXPECT_THAT(study.checked({"population.male_share=0.5"}),
              mentions("population.ages", "has 30% men, but the 50% of population.male_share"));
  EXPECT_THAT(study.checked({"population.male_share=0.4", R"(population.ages."female 25-54"=0.5)",
                             R"(population.ages."male 25-54"=0.9)"}),
              has_no_warning());
}

TEST(SlowPopulationInputs, WhatIsScaledDroppedOrUnusedIsWarnedOf) {
  const WrittenStudy study(small_town);
  const auto file = [&](const std::string& key, const std::string& content) {
    return study.checked({"population." + key + "=" + study.scratch.write("in.csv", content)});
  };
  const auto ages = [&](const std::string& table) {
    return study.checked({"population.ages=" + table});
  };
  EXPECT_THAT(ages("{18-24=0.3, 25-34=0.3}"), mentions("adds up to 0.6"));
  EXPECT_THAT(ages("{15-24=0.5, 25-54=0.5}"), mentions("15% of its people outside"));
  EXPECT_THAT(ages("{18-29=0.5, 25-54=0.5}"), mentions("age 25 in two bands"));
  EXPECT_THAT(ages("{18-24=300, 25-54=500}"), has_no_warning());
  EXPECT_THAT(file("ages", "age_start,age_end,share\n0,20,0.5\n20,90,0.5\n"), has_no_warning());
  EXPECT_THAT(file("ages", "age_start,age_end,share\n18,29,0.5\n30,54,0.5\n"),
              mentions("leaves a year empty"));
  EXPECT_THAT(file("ages", "gender,age_start,age_end,share\nF,18,55,0.7\nM,18,55,0.3\n"),
              mentions("\"gender\" as sex"));
  EXPECT_THAT(file("people", "id,sex,age,hiv\n1,F,20,1\n2,M,30,0\n"),
              mentions("population.people", "not used, such as \"hiv\"."));
  EXPECT_THAT(file("life_table", "sex,age_start,age_end,mx\nF,15,49,0.01\nM,15,49,0.01\n"),
              mentions("age_end, which is not read"));
  EXPECT_THAT(study.checked({"population.attributes.risk.shares={high={18-24=0.3, other=0.1}, "
                             "low={18-24=0.7, other=0.8}}"}),
              mentions("add up to 0.9", "aged 25"));
}

TEST(SlowPopulationInputs, ACountrysDataFarOutsideTheirYearsAreWarnedOf) {
  const WrittenStudy study(small_town + "population.country = 'kenya'");
  EXPECT_THAT(study.checked({"start_year=2024", "years=20"}), has_no_warning());
  EXPECT_THAT(study.checked({"start_year=1940"}), mentions("those of 1970 stand for"));
  EXPECT_THAT(study.checked({"start_year=2000", "years=100"}), mentions("from 1970 to 2050"));
  EXPECT_THAT(study.checked({"start_year=2000", "population.mortality_year=2100"}),
              mentions("population.mortality_year", "outside"));
}

}  // namespace
}  // namespace epitie::test
