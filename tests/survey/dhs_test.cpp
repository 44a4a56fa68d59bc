#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "core/text.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"
#include "survey/input/stray_ages.hpp"
#include "survey/targets/targets.hpp"
#include "survey/targets/trial_run.hpp"
#include "tables.hpp"

namespace epitie::survey {
namespace {

using test::mentions;
using test::value_of;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Not;

/// Of each five people, one has two concurrent partners, three have a spouse, and one never had
/// sex.
Table invented_recode(const std::string& prefix, int line) {
  std::string text = prefix + join(split("v001 v002 v003 v005 v008 v012 v021 v023 v503 v509 v527 "
                                         "v767a v852a v832b v767b v852b v766b v761",
                                         ' '),
                                   "," + prefix);
  for (int i = 0; i < 40; ++i) {
    const char* partners = i % 5 == 0   ? "1,1440,103,1,402,202,2,401,2,1"
                           : i % 5 == 4 ? ",,,,,,,,0,"
                                        : "1,1440,103,1,402,,,,1,0";
    text += fmt::format("\n{0},{1},{2},1000000,1470,{3},{0},{4},{5}", 1 + i / 10, 1 + i % 10, line,
                        20 + i % 20, 1 + i / 20, partners);
  }
  return parse_table(text, prefix.empty() ? "women.csv" : "men.csv");
}

Table with_column(Table table, const std::string& name, const std::function<Cell(int)>& of_row) {
  Column column{.name = name};
  for (std::size_t row = 0; row < table.rows(); ++row) column.push(of_row(static_cast<int>(row)));
  std::erase_if(table.columns, [&](const Column& each) { return each.name == name; });
  table.columns.push_back(column);
  return table;
}

/// Blanks the variables whose names hold any of `parts`, in one row of every `step`.
Table blanked(Table table, const std::string& parts, std::size_t step = 1) {
  for (Column& column : table.columns) {
    for (const std::string& part : split(parts, ' ')) {
      if (column.name.find(part) == std::string::npos) continue;
      for (std::size_t row = 0; row < column.numbers.size(); row += step) {
        column.numbers[row] = missing;
      }
    }
  }
  return table;
}

Table appended(Table first, const Table& second) {
  const std::size_t rows = first.rows();
  for (const Column& column : second.columns) {
    if (first.find(column.name) != nullptr) continue;
    first.columns.push_back({.name = column.name, .numbers = std::vector<double>(rows, missing)});
  }
  for (Column& column : first.columns) {
    const Column* more = second.find(column.name);
    for (std::size_t row = 0; row < second.rows(); ++row) {
      column.push(more != nullptr ? more->cell(row) : Cell(missing));
    }
  }
  first.lines.clear();
  return first;
}

/// One in four is positive.
Table with_results(const Table& recode) {
  return with_column(with_column(recode, "hiv05", [](int) { return 1e6; }), "hiv03",
                     [](int row) { return row % 4 == 0 ? 1.0 : 0.0; });
}

Results from_recodes(const std::vector<Table>& recodes) {
  return dhs_targets(recodes, {.scenario = false});
}
double target(const Results& results, const std::string& name, const char* column = "estimate") {
  return value_of(results.tables.at("targets"), name, column);
}
const std::vector<std::string>& statistics_of(const Results& results) {
  return results.tables.at("targets").column("statistic").texts;
}
std::string dhs_refusal(const std::string& text) {
  return test::refusal([&] { from_recodes({parse_table(text, "file.csv")}); });
}

TEST(Dhs, EmptyDatesGiveNoConcurrencyAndSayWhy) {
  const Table men = invented_recode("m", 1);
  EXPECT_DOUBLE_EQ(target(from_recodes({men}), "concurrency_male"), 0.2);
  for (const char* empty : {"v852 v832", "v832b", "v852b", "v527", "v832b v852b v767b v766b"}) {
    const Results results = from_recodes({blanked(men, empty)});
    EXPECT_THAT(statistics_of(results), Not(Contains("concurrency_male"))) << empty;
    EXPECT_THAT(statistics_of(results), Not(Contains("mean_degree"))) << empty;
    EXPECT_THAT(results.warnings, Contains(mentions("m" + split(empty, ' ')[0], "left out")));
  }
  const Results results = from_recodes({blanked(men, "v852 v832")});
  EXPECT_DOUBLE_EQ(target(results, "multiple_partners_male"), 0.2);
  EXPECT_DOUBLE_EQ(target(results, "partners_last_year_male"), 1);
  EXPECT_DOUBLE_EQ(target(results, "recent_sex_male"), 0.8);
  EXPECT_DOUBLE_EQ(target(results, "condom_use"), 0.25);
  EXPECT_DOUBLE_EQ(target(results, "first_union_days"), 2.5 * 365);
  EXPECT_EQ(results.tables.at("changes").rows(), 0U);
  EXPECT_DOUBLE_EQ(target(results, "multiple_spouses_male"), 0);
  EXPECT_THAT(statistics_of(from_recodes({blanked(men, "v852 v832 v767b")})),
              Not(Contains("multiple_spouses_male")));
  EXPECT_THAT(statistics_of(from_recodes({blanked(men, "v527", 2)})), Not(Contains("mean_degree")));
}

TEST(Dhs, ItsOwnIndicatorStandsInForDates) {
  const Table men = with_column(blanked(invented_recode("m", 1), "v852 v832"), "mv854a",
                                [](int row) { return row % 5 ? missing : row % 2 * 1.0; });
  const Results results = from_recodes({men});
  EXPECT_DOUBLE_EQ(target(results, "concurrency_male"), 0.1);
  EXPECT_DOUBLE_EQ(target(results, "mean_degree"), 0.9);
  EXPECT_THAT(statistics_of(results), Not(Contains("duration_days")));
}

TEST(Dhs, OneSexsDatesAreNotLostWithTheOthers) {
  const Results results =
      from_recodes({invented_recode("m", 1), blanked(invented_recode("", 2), "v852 v832")});
  EXPECT_DOUBLE_EQ(target(results, "concurrency_male"), 0.2);
  EXPECT_DOUBLE_EQ(target(results, "mean_degree"), 1);
  EXPECT_THAT(statistics_of(results), Not(Contains("concurrency_female")));
}

TEST(Dhs, ThoseNotAskedDoNotCountAsHavingNoPartner) {
  for (const char* empty : {"v527 v76 v8", "v76 v8", "v852 v832"}) {
    const Results results = from_recodes({blanked(invented_recode("m", 1), empty, 2)});
    EXPECT_DOUBLE_EQ(target(results, "concurrency_male"), 0.2) << empty;
    EXPECT_DOUBLE_EQ(target(results, "mean_degree"), 1) << empty;
    EXPECT_THAT(results.warnings, Contains(mentions("subsample")));
  }
}

TEST(SlowDhs, AScenarioMarksItsStandInsOrIsNotWritten) {
  const Table men = blanked(invented_recode("m", 1), "v852 v832");
  const Results results = dhs_targets({men}, {});
  const std::string& scenario = results.files.at("scenario.toml");
  EXPECT_THAT(scenario, mentions("male = 0.1, female = 0.1 }  # STAND-IN",
                                 "mean_degree = 0.9  # STAND-IN", "days\"  # STAND-IN"));
  EXPECT_THAT(results.warnings, Contains(mentions("network.main.concurrency", "not an estimate")));
  EXPECT_EQ(try_scenario(scenario, false).objection, std::nullopt);

  const Results less = dhs_targets({blanked(men, "v509")}, {});
  EXPECT_THAT(less.files, IsEmpty());
  EXPECT_THAT(less.warnings, Contains(mentions("No scenario", "duration")));
}

TEST(Dhs, AnEmptyDesignVariableGivesWayToTheNext) {
  const Table men = with_results(invented_recode("m", 1));
  const Table moved = with_column(blanked(men, "v021 v023 v005 hiv05"), "mv022",
                                  [](int row) { return row < 20 ? 1.0 : 2.0; });
  const Results results = from_recodes({moved});
  // Each stratum's two clusters have 3 and 2 positives, of 40 people in all.
  EXPECT_DOUBLE_EQ(target(results, "hiv_prevalence_male", "se"), std::sqrt(2.0) / 40);
  EXPECT_THAT(results.facts.at("columns"), mentions("mv022 as strata", "mv001 as clusters"));
  EXPECT_THAT(results.warnings, testing::IsSupersetOf({mentions("mv005"), mentions("hiv05")}));
}

TEST(Dhs, MergedAndAppendedRecodesGiveBothParts) {
  const Table women = with_results(invented_recode("", 2));
  const Table men = with_results(invented_recode("m", 1));
  const auto with_sex = [](const Table& table, double sex) {
    return with_column(table, "sex", [=](int) { return sex; });
  };
  const Table renamed = with_sex(with_results(invented_recode("", 1)), 1);
  Table tests = with_results(invented_recode("", 1));
  for (const auto& [index, name] : {std::pair(0, "hivclust"), {1, "hivnumb"}, {2, "hivline"}}) {
    tests.columns[index].name = name;
  }
  std::erase_if(tests.columns, [](const Column& c) { return !c.name.starts_with("hiv"); });
  const std::vector<std::vector<Table>> forms{{women, men},
                                              {women, men, tests},
                                              {tests, women, invented_recode("m", 1)},
                                              {appended(women, tests), invented_recode("m", 1)},
                                              {appended(women, men)},
                                              {appended(with_sex(women, 2), renamed)}};
  for (const std::vector<Table>& form : forms) {
    const Results results = from_recodes(form);
    for (const std::string sex : {"male", "female"}) {
      EXPECT_DOUBLE_EQ(target(results, "hiv_prevalence_" + sex), 0.25);
      EXPECT_DOUBLE_EQ(target(results, "concurrency_" + sex), 0.2);
    }
  }
  const Results one = from_recodes({women, invented_recode("m", 1)});
  EXPECT_THAT(one.warnings, Contains(mentions("No man", "hiv03")));
  EXPECT_THAT(one.warnings, Not(Contains(mentions("Only men"))));
  EXPECT_DOUBLE_EQ(target(from_recodes({women}), "hiv_prevalence"), 0.25);
}

TEST(Dhs, HouseholdsWithinStructuresAreToldApart) {
  const Table alike = with_column(invented_recode("m", 1), "mv002", [](int) { return 1.0; });
  EXPECT_THAT(test::refusal([&] { from_recodes({alike}); }), mentions("structures", "mcaseid"));
  const Table tests = parse_table(
      "hivclust,hivstruct,hivnumb,hivline,hiv03,hiv05\n1,1,1,1,1,3000000\n1,2,1,1,0,1000000\n",
      "ar.csv");
  const auto case_id = [](int row) {
    return fmt::format("{:6}{:3}  1  1", 1 + row / 10, row % 10);
  };
  for (const Table& men : {with_column(alike, "mstruct", [](int row) { return row % 10 * 1.0; }),
                           with_column(alike, "mcaseid", case_id)}) {
    EXPECT_DOUBLE_EQ(target(from_recodes({men, tests}), "hiv_prevalence"), 0.75);
    const Results unjoined = from_recodes({men, blanked(tests, "hivstruct")});
    EXPECT_DOUBLE_EQ(target(unjoined, "concurrency_male"), 0.2);
    EXPECT_THAT(statistics_of(unjoined), Not(Contains("hiv_prevalence")));
    EXPECT_THAT(unjoined.warnings, Contains(mentions("cannot be joined", "structure")));
  }
}

TEST(Dhs, LabelsAndCodesForNoAnswerReadAsTheManualHasThem) {
  const std::string header =
      "V001,V002,V003,V005,V012,V527,V852A,V767A,V834A,V761,V853A,V766B,"
      "HIV03\n";
  for (const char* rows :
       {"1,1,1,5,30,100,402,1,35,1,95,1,1\n2,1,1,5,30,103,402,2,98,8,98,1,0\n"
        "3,1,1,5,30,998,999,7,99,9,99,99,7\n4,1,1,5,99,103,402,1,60,0,1,1,1\n",
        "1,1,1,5,30,<1 day ago,years: 2,Spouse,35,Yes,95+,1,hiv  positive\n"
        "2,1,1,5,30,Days: 3,402,boyfriend,don't know,don't know,Don't know,1,[0] hiv negative\n"
        "3,1,1,5,30,don't know,999,live-in partner,99,9,99,99,indeterminant\n"
        "4,1,1,5,99,103,402,1,60,no,1,1,1\n"}) {
    const Results results = from_recodes({parse_table(header + rows, "women.csv")});
    EXPECT_DOUBLE_EQ(target(results, "mean_degree"), 2 / 3.0);
    EXPECT_DOUBLE_EQ(target(results, "duration_days"), 730);
    EXPECT_DOUBLE_EQ(target(results, "age_gap"), 5);
    EXPECT_DOUBLE_EQ(target(results, "condom_use"), 1);
    EXPECT_DOUBLE_EQ(target(results, "acts_per_year"), 95 / (1 - 0.5 / 365));
    EXPECT_DOUBLE_EQ(target(results, "partners_last_year_female"), 1);
    EXPECT_DOUBLE_EQ(target(results, "hiv_prevalence"), 0.5);
  }
  EXPECT_THAT(dhs_refusal("v012,v527\n30,hier\n"), mentions("line 2", "v527", "hier", "nolabel"));
  EXPECT_THAT(dhs_refusal("v012,v767a\n30,conjoint\n"), mentions("v767a", "conjoint"));
  const Results factor = from_recodes(
      {with_column(invented_recode("", 2), "hiv03", [](int row) { return 1.0 + row % 2; })});
  EXPECT_THAT(statistics_of(factor), Not(Contains("hiv_prevalence")));
  EXPECT_THAT(factor.warnings, Contains(mentions("hiv03 does not have DHS's codes")));
}

TEST(Dhs, OtherKindsOfFileAreNamed) {
  EXPECT_THAT(dhs_refusal("hv001,hv002,hvidx\n1,1,1\n"), mentions("(PR)"));
  EXPECT_THAT(dhs_refusal("hv001,hv002\n1,1\n"), mentions("(HR)"));
  EXPECT_THAT(dhs_refusal("v001,v012,bidx\n1,30,1\n"), mentions("(BR)", "(KR)"));
  EXPECT_THAT(dhs_refusal("v001,v012,mv012\n1,30,35\n"), mentions("couples'"));
  const test::Scratch scratch;
  for (const char* name : {"flat.DAT", "men.csv"}) {
    const std::string path = scratch.write(name, "        1  2  3ZZ6       1     2  3\r\n");
    EXPECT_THAT(test::refusal([&] { read_dhs_recode(path); }), mentions("flat ASCII", "Stata"));
  }
}

TEST(SlowDhs, TheModelFilesWithoutDatesGiveNearlyTheSame) {
  SKIP_WITHOUT_SHARED_DATA("surveys");
  const Table men = read_dhs_recode(test::shared_data("surveys/ZZMR61FL.DTA"));
  const Table women =
      read_dhs_recode(test::shared_data("surveys/dhs_model_women_recode_subset.csv"));
  const Results whole = from_recodes({men, women});
  const Results undated = from_recodes({blanked(men, "v852 v832"), blanked(women, "v852 v832")});
  for (const char* name : {"mean_degree", "concurrency_male", "concurrency_female", "age_gap",
                           "condom_use", "acts_per_year"}) {
    EXPECT_NEAR(target(undated, name), target(whole, name), target(whole, name, "se")) << name;
  }
  // From R's survey package.
  EXPECT_NEAR(target(whole, "overlapping_partners_male"), 0.238365589395, 1e-9);
  EXPECT_NEAR(target(whole, "partners_last_year_female", "se"), 0.012942585459, 1e-9);
}

TEST(StrayAges, ACodeMakesNoAgeBandUnlessItIsAskedFor) {
  Table women({"id", "age"});
  Table ties({"id", "start_days_ago", "end_days_ago"});
  for (int id = 0; id < 30; ++id) {
    women.add_row({1.0 * id, id < 2 ? 99 : 18.0 + id});
    ties.add_row({1.0 * id, 900.0, 0.0});
  }
  const Results results = targets(women, ties, {.scenario = false});
  EXPECT_EQ(statistics_of(results).back(), "age_share_female_45_47");
  EXPECT_THAT(results.warnings, Contains(mentions("2 respondents", "99", "--ages")));
  EXPECT_EQ(
      statistics_of(targets(women, ties, {.ages = AgeRange{20, 99}, .scenario = false})).back(),
      "age_share_female_95_99");
}

TEST(StrayAges, OnlyThoseBeyondAWideGapAreFound) {
  std::vector<double> ages;
  for (int age = 25; age < 65; ++age) ages.push_back(age);
  EXPECT_THAT(stray_ages(ages).others, IsEmpty());
  EXPECT_THAT(stray_ages({20, 22, 45, 70}).others, IsEmpty());
  ages.insert(ages.end(), {0, 3, 88, 110});
  EXPECT_THAT(stray_ages(ages).codes, ElementsAre(0, 88));
  EXPECT_THAT(stray_ages(ages).others, ElementsAre(3, 110));
  ages.clear();
  for (int age = 15; age < 100; ++age) ages.push_back(age);
  EXPECT_THAT(stray_ages(ages).codes, IsEmpty());
}

}  // namespace
}  // namespace epitie::survey
