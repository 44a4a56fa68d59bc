#include "survey/targets/targets.hpp"

#include "support/errors.hpp"
#include "support/places.hpp"
#include "survey/targets/trial_run.hpp"
#include "tables.hpp"

namespace epitie::survey {
namespace {

using test::mentions;
using test::value_of;
using testing::Contains;

Table survey_file(const std::string& name, const ReadOptions& options = {}) {
  return read_table(test::shared_data("surveys/" + name), options);
}

/// Compares a statistic and its error with R's survey package.
void expect_as_in_r(const Results& results, const std::string& statistic,
                    const std::string& indicator, const std::string& domain) {
  const Table r = survey_file("expected_survey_estimates.csv");
  std::size_t row = 0;
  while (r.column("indicator").texts.at(row) != indicator ||
         r.column("domain").texts[row] != domain)
    ++row;
  for (const char* column : {"estimate", "se"}) {
    EXPECT_NEAR(value_of(results.tables.at("targets"), statistic, column) / r.numbers(column)[row],
                1, 1e-7)
        << statistic << ' ' << column;
  }
}

TEST(Targets, DhsRecodesGiveThePublishedConcurrency) {
  SKIP_WITHOUT_SHARED_DATA("surveys");
  std::vector<Table> recodes;
  for (const char* name : {"ZZAR61FL.DTA", "ZZMR61FL.DTA", "dhs_model_women_recode_subset.csv"}) {
    recodes.push_back(survey_file(name, {.optional = dhs_columns()}));
  }
  const Results results = dhs_targets(recodes, {.scenario = false});
  expect_as_in_r(results, "concurrency_male", "concurrent_point", "M 15-49");
  expect_as_in_r(results, "concurrency_female", "concurrent_point", "F 15-49");
  expect_as_in_r(results, "hiv_prevalence_male", "hiv", "M 15-49");
  expect_as_in_r(results, "hiv_prevalence_female", "hiv", "F 15-49");
  const Results men = dhs_targets({recodes[1]}, {.scenario = false});
  expect_as_in_r(men, "concurrency_male", "concurrent_point", "M 15-59");
  EXPECT_THAT(men.warnings, Contains(mentions("Only men")));
}

TEST(Targets, TheTidyDhsFilesAgree) {
  SKIP_WITHOUT_SHARED_DATA("surveys");
  const Results results = targets(survey_file("dhs_model_respondents.csv"),
                                  survey_file("dhs_model_partnerships.csv"), {.scenario = false});
  expect_as_in_r(results, "concurrency_male", "concurrent_point", "M 15-49");
  expect_as_in_r(results, "concurrency_female", "concurrent_point", "F 15-49");
}

TEST(Targets, AnUncleanedSurveyOfWomenWorks) {
  SKIP_WITHOUT_SHARED_DATA("surveys");
  Table women = survey_file("nsfg_2013_2015_women_respondents.csv");
  const Table ties = survey_file("nsfg_2013_2015_women_partnerships.csv");
  const Results results = targets(women, ties, {.scenario = false});
  expect_as_in_r(results, "mean_degree_female", "current_partners", "all");
  expect_as_in_r(results, "concurrency_female", "current_partners>=2", "all");
  EXPECT_THAT(results.tables.at("change_counts").numbers("rows"), Contains(625));
  EXPECT_THAT(results.warnings, Contains(mentions("no column \"sex\"")));
  std::erase_if(women.columns, [](const Column& c) { return c.name == "current_partners"; });
  expect_as_in_r(targets(women, ties, {.scenario = false}), "mean_degree_female",
                 "count of ongoing partnership rows", "all");
}

Results from_text(const std::string& ties, TargetOptions options = {}) {
  options.scenario = false;
  const Table people = parse_table(
      "id,sex,age,interview_date\n1,M,30,2020-12-31\n2,M,20,2020-12-31\n3,F,20,2020-12-31\n"
      "4,F,30,2020-12-31\n5,,25,2020-12-31\n",
      "people.csv");
  return targets(people, parse_table(ties, "ties.csv"), options);
}

constexpr const char* few_ties =
    "id,start_days_ago,last_sex_days_ago,ongoing,partner_age,condom,acts\n"
    "1,730,0,yes,20,no,100\n"
    "1,73,0,yes,26,yes,20\n"
    "3,292,146,no,50,yes,5\n"
    "4,1000,1,yes,31,no,100\n"
    "4,900,400,no,30,no,0\n"
    "9,10,0,yes,30,no,1\n"
    "2,10,50,no,30,no,1\n";

TEST(Targets, ASmallSurveyComesOutAsByHand) {
  // Men report 1 tie each and women 0.5, which makes 0.75.
  const Table found =
      from_text(std::string(few_ties) + "2,500,450,no,,,\n2,700,600,no,,,\n").tables.at("targets");
  EXPECT_DOUBLE_EQ(value_of(found, "mean_degree"), 0.75);
  EXPECT_DOUBLE_EQ(value_of(found, "concurrency_male"), 0.5);
  EXPECT_DOUBLE_EQ(value_of(found, "age_gap"), (10 + 4 + 1) / 3.0);
  EXPECT_DOUBLE_EQ(value_of(found, "condom_use"), 1 / 3.0);
  EXPECT_DOUBLE_EQ(value_of(found, "acts_per_year"), 100);
  EXPECT_DOUBLE_EQ(value_of(found, "duration_days"), (365 + 73 + 146 + 365) / 2.0);
  EXPECT_DOUBLE_EQ(value_of(found, "duration_days_from_ends"), 365 + 73 + 146 + 365);
  EXPECT_DOUBLE_EQ(
      value_of(from_text(few_ties, {.trust = Trust::women}).tables.at("targets"), "mean_degree"),
      0.5);
}

TEST(Targets, EveryDroppedRowIsListedWithItsLine) {
  const Table changes = from_text(few_ties).tables.at("changes");
  std::vector<std::string> listed;
  for (std::size_t row = 0; row < changes.rows(); ++row) {
    listed.push_back(fmt::format("{}:{} {}", changes.column("file").text(row),
                                 changes.column("line").text(row),
                                 changes.column("reason").text(row)));
  }
  EXPECT_THAT(listed,
              testing::UnorderedElementsAre(mentions("people.csv:6", "no sex"),
                                            mentions("ties.csv:6", "recall window"),
                                            mentions("ties.csv:7", "no known respondent"),
                                            mentions("ties.csv:8", "starts after it ends")));
}

TEST(Targets, WithNoOngoingAnswerTiesAreCountedSixMonthsBack) {
  const Table found =
      from_text(
          "who,began,Last sex date\n1,2019-01-01,2020-12-01\n1,2020-10-01,2020-12-30\n"
          "3,2019-01-01,2020-08-01\n4,2015-01-01,2020-03-01\n",
          {.columns = {{"id", "who"}, {"start_date", "began"}}})
          .tables.at("targets");
  EXPECT_DOUBLE_EQ(value_of(found, "mean_degree"), 0.5);
  EXPECT_DOUBLE_EQ(value_of(found, "concurrency_male"), 0);
  EXPECT_DOUBLE_EQ(value_of(found, "duration_days"), 730 - 182.5);
}

TEST(Targets, AgesThatWereHardlySampledDoNotLowerTheEntryRate) {
  // Ten women of each age from 20 to 39, so that each year of age holds 5%.
  Table women({"id", "age"});
  Table ties({"id", "start_years_ago", "end_years_ago"});
  for (int id = 0; id < 200; ++id) {
    women.add_row({1.0 * id, 20.0 + id % 20});
    ties.add_row({1.0 * id, 3.0, 0.0});
  }
  const Results widened = targets(women, ties, {.ages = AgeRange{15, 44}, .scenario = false});
  EXPECT_DOUBLE_EQ(value_of(widened.tables.at("targets"), "entry_rate"), 0.05);
  EXPECT_THAT(widened.warnings,
              testing::IsSupersetOf({mentions("under 20"), mentions("No women aged 15-19, 40-44"),
                                     mentions("completed years")}));
  women.add_row({200.0, 17.0});
  EXPECT_DOUBLE_EQ(
      value_of(targets(women, ties, {.scenario = false}).tables.at("targets"), "entry_rate"),
      10 / 201.0);
}

TEST(Targets, ADurationThatNoStartCouldGiveIsSaidToComeFromAges) {
  const Results results =
      from_text("id,start_days_ago,end_days_ago,ongoing\n1,800,0,1\n3,600,0,1\n");
  EXPECT_DOUBLE_EQ(value_of(results.tables.at("targets"), "duration_days"), 700);
  EXPECT_THAT(results.warnings, Contains(mentions("mean age of those that go on")));
}

TEST(SlowTargets, AScenarioRunsEvenIfNoNetworkCouldMeetTheReports) {
  // Every woman has had one partner for thirty years, and he is older than anyone simulated.
  Table women({"id", "age"});
  Table ties({"id", "start_years_ago", "end_years_ago", "partner_age"});
  for (int id = 0; id < 100; ++id) {
    women.add_row({1.0 * id, 35.0 + id % 15});
    ties.add_row({1.0 * id, 30.0, 0.0, 80.0 + id % 7});
  }
  const Results results = targets(women, ties, {.male = false});
  EXPECT_THAT(results.warnings,
              testing::IsSupersetOf({mentions("concurrency of 0.0000"), mentions("age gaps"),
                                     mentions("would end ties sooner")}));
  EXPECT_EQ(try_scenario(results.files.at("scenario.toml"), false).objection, std::nullopt);
  EXPECT_DOUBLE_EQ(value_of(results.tables.at("targets"), "duration_days"), 29.5 * 365);
}

TEST(SlowTargets, AgesBeyondTheDefaultLifeTableGetOneThatCoversThem) {
  Table men({"id", "age"});
  Table ties({"id", "start_days_ago", "end_days_ago"});
  for (int id = 0; id < 100; ++id) {
    men.add_row({1.0 * id, 15.0 + id % 50});
    ties.add_row({1.0 * (id % 60), 300.0, 0.0});
  }
  for (const char* country : {"", "malawi"}) {
    const Results results = targets(men, ties, {.male = true, .country = country});
    EXPECT_THAT(results.files.at("scenario.toml"), mentions("exit_age = 65", "country = "));
    EXPECT_THAT(results.warnings, testing::Not(Contains(mentions("needs editing"))));
  }
}

TEST(Targets, UnusableFilesSayWhatIsNeeded) {
  const auto fault = [](const std::string& ties, const TargetOptions& options = {}) {
    return test::refusal([&] { from_text(ties, options); });
  };
  EXPECT_THAT(fault("id,began\n1,2\n"), mentions("start_days_ago", "id, began", "--column"));
  EXPECT_THAT(fault("id,start_days_ago,end_days_ago\n8,2,1\n"), mentions("ids alike"));
  EXPECT_THAT(fault("id,start_days_ago,end_days_ago\n1,2,1\n"), mentions("no network"));
  EXPECT_THAT(fault(few_ties, {.columns = {{"wieght", "age"}}}),
              mentions("\"wieght\" is not one of"));
  const Table twice = parse_table("id,age\n1,20\n1,21\n", "p.csv");
  EXPECT_THAT(test::refusal([&] { targets(twice, twice, {.scenario = false}); }),
              mentions("line 3", "also at p.csv, line 2"));
  EXPECT_THAT(test::refusal([&] { dhs_targets({twice}, {.scenario = false}); }),
              mentions("p.csv", "v001", "recode"));
}

}  // namespace
}  // namespace epitie::survey
