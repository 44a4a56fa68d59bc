#include "report/report.hpp"

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <nlohmann/json.hpp>
#include <set>

#include "report/abridge.hpp"

namespace epitie::report {
namespace {

using testing::HasSubstr;
using testing::Not;

/// Series as a sweep writes them, of which only prevalence and incidence are headlines.
Results swept_series(int scenarios) {
  Results results{.kind = "run", .facts = {{"labels", "coverage"}}};
  Table& outcomes = results.tables["outcomes"] = Table({"outcome", "headline"});
  Table& series = results.tables["series"] = Table({"coverage", "year", "outcome", "mean"});
  const std::vector<std::string> names{"prevalence", "incidence", "population"};
  for (const std::string& name : names) outcomes.add_row({name, name == "population" ? 0.0 : 1.0});
  for (int scenario = 0; scenario < scenarios; ++scenario) {
    for (int year = 0; year <= 100; ++year) {
      for (const std::string& name : names) series.add_row({scenario / 3.0, 1.0 * year, name, 0.5});
    }
  }
  return results;
}

TEST(Report, AnyTitleStaysTextAndReadsBack) {
  const auto pieces =
      rc::gen::element<std::string>("</script>", "<!--", "\"", "\\", "\n", "é", "a");
  EXPECT_TRUE(rc::check([&] {
    std::string title;
    for (const auto& piece : *rc::gen::container<std::vector<std::string>>(pieces)) title += piece;
    const std::string json = to_json({.title = title});
    RC_ASSERT(json.find_first_of("<\n") == std::string::npos);
    RC_ASSERT(nlohmann::json::parse(json).at("title").get<std::string>() == title);
  }));
}

TEST(Report, SurvivesBytesThatAreNotText) {
  EXPECT_EQ(nlohmann::json::parse(to_json({.title = "a\xff"})).at("title"), "a\uFFFD");
}

TEST(Report, RoundsResultsButNotLabels) {
  Table table({"coverage", "mean"});
  table.add_row({0.123456789, 0.123456789});
  table.add_row({1.0, missing});
  const std::string json = to_json({.tables = {{"t", table}}, .facts = {{"labels", "coverage"}}});
  EXPECT_THAT(json, HasSubstr("[0.123456789,1]"));
  EXPECT_THAT(json, HasSubstr("[0.123457,null]"));
}

TEST(Report, HoldsNoRowsAboutSinglePeople) {
  Table changes({"id"});
  changes.add_row({"respondent 4711"});
  EXPECT_THAT(page({.tables = {{"changes", changes}}}), Not(HasSubstr("respondent 4711")));
  EXPECT_THAT(page({.tables = {{"other", changes}}}), HasSubstr("respondent 4711"));
}

TEST(Report, CarriesCountriesOnlyForAMapThatNeedsThem) {
  const auto has_countries = [](const Results& results) {
    return page(results).find("\"Zambia\"") != std::string::npos;
  };
  EXPECT_TRUE(has_countries({.facts = {{"coordinates", "degrees"}}}));
  EXPECT_FALSE(has_countries({.facts = {{"coordinates", "plane"}}}));
  EXPECT_FALSE(has_countries({.kind = "run"}));
}

TEST(Report, ALargeTableLosesOtherOutcomesBeforeItLosesYears) {
  EXPECT_EQ(abridged(swept_series(10), "series").value_or(Table()).rows(), 10 * 101 * 3);
  EXPECT_EQ(abridged(swept_series(250), "series").value_or(Table()).rows(), 250 * 101 * 2);

  const Table thinned = abridged(swept_series(500), "series").value_or(Table());
  EXPECT_LE(thinned.rows() * thinned.columns.size(), max_cells);
  const std::vector<double>& years = thinned.numbers("year");
  EXPECT_EQ(years.front(), 0);
  EXPECT_EQ(years.back(), 100);
  EXPECT_EQ(thinned.rows(), 500 * 2 * std::set<double>(years.begin(), years.end()).size());
}

TEST(Report, CarriesASweepsRunsOnlyToPlotSampledInputs) {
  Results results{.tables = {{"replicates", Table({"x"})}}, .facts = {{"labels", "coverage"}}};
  EXPECT_FALSE(abridged(results, "replicates"));
  results.facts["sampled"] = "efficacy";
  EXPECT_TRUE(abridged(results, "replicates"));
}

TEST(Report, ALargePosteriorIsThinnedAndNotLeftOut) {
  Table table({"value"});
  table.columns[0].numbers.resize(2 * max_cells);
  const Table kept = abridged({.tables = {{"posterior", table}}}, "posterior").value_or(Table());
  EXPECT_THAT(kept.rows(), testing::AllOf(testing::Gt(max_cells / 2), testing::Le(max_cells)));
}

TEST(Report, ATableThatCannotBeCutIsLeftOut) {
  Table table({"value"});
  table.columns[0].numbers.resize(2 * max_cells);
  EXPECT_FALSE(abridged({.tables = {{"large", table}}}, "large"));
}

}  // namespace
}  // namespace epitie::report
