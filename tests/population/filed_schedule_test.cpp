#include <gmock/gmock.h>

#include "io/scenario/scenario_file.hpp"
#include "population/varying_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

using test::mentions;
using testing::ElementsAre;

struct FiledCoverage {
  std::vector<std::string> points;  ///< such as "2000: 0.12", of women
  std::string warnings, reading;
};

FiledCoverage filed_coverage(const Value& scenario) {
  VaryingValues values;
  const Vocabulary vocabulary;
  const ParameterReader in(scenario);
  const VaryingId id = VaryingReader{vocabulary, values, 2000}.read(
      in, {.key = "coverage", .fallback = 0.3, .range = probability});
  FiledCoverage read;
  const Schedule& schedule = values[id].parts.front().schedule;
  for (const double year : schedule.years)
    read.points.push_back(fmt::format("{}: {:g}", year, schedule.at(year)));
  for (const Notice& notice : in.notices()) read.warnings += notice.message;
  for (const std::string& line : in.noted_columns()) read.reading += line;
  return read;
}

FiledCoverage filed_coverage(const std::string& csv, const std::string& fields,
                             const std::string& key = "coverage") {
  const test::Scratch scratch;
  return filed_coverage(
      parse_scenario(fmt::format("{} = {{ schedule = '{}'{}{} }}", key,
                                 scratch.write("art.csv", csv), fields.empty() ? "" : ", ", fields),
                     {"test.toml", "."}));
}

std::string filed_refusal(const std::string& csv, const std::string& fields = "") {
  return test::refusal([&] { filed_coverage(csv, fields); });
}

const auto twelve_then_fifty = ElementsAre("2000: 0.12", "2005: 0.5");

TEST(FiledSchedules, PercentagesNeedAScaleOrAUnitAndAreScaledOnce) {
  EXPECT_THAT(filed_refusal("year,value\n2000,12\n2005,50\n"), mentions("line 2", "scale = 0.01"));
  for (const auto& [csv, fields] : std::vector<std::pair<std::string, std::string>>{
           {"year,value\n2000,12\n2005,50\n", "scale = 0.01"},
           {"year,value\n2000,12%\n2005,50%\n", "scale = 0.01"},
           {"Year,ART coverage (%)\n2005,50\n2000,12\n", ""},
           {"year,value\n2000,0.24\n2005,1\n", "scale = 0.5"}}) {
    const FiledCoverage read = filed_coverage(csv, fields);
    EXPECT_THAT(read.points, twelve_then_fifty) << csv;
    EXPECT_EQ(read.warnings, "");
    EXPECT_THAT(read.reading, mentions("art.csv", "as year", "as value"));
  }
  EXPECT_THAT(filed_coverage(
                  parse_scenario(
                      "coverage = { years = [2000, 2005], values = [12, 50], scale = 0.01 }", {}))
                  .points,
              twelve_then_fifty);
}

TEST(FiledSchedules, DownloadsAreReadAsTheyCome) {
  for (const std::string csv :
       {"\"Data Source\",\"Invented\",\n\n\"Last Updated Date\",\"2024-01-01\",\n\n"
        "\"Country Name\",\"Country Code\",\"Indicator Name\",\"Indicator "
        "Code\",\"1999\",\"2000\",\"2005\",\n"
        "\"Aland\",\"AAA\",\"Coverage "
        "(%)\",\"X.Y\",\"\",\"12\",\"50\",\n\"Bland\",\"BBB\",\"Coverage "
        "(%)\",\"X.Y\",\"1\",\"8\",\"22\",\n",
        "Country,2000,2000_lower, 2000_upper, 2005,2005_lower, 2005_upper\nAland,12 ,9 , 14,50 ,40 "
        ", 60\nBland,... ,... , ...,>98 ,90 , >98\n",
        "Country,Survey,Characteristic,Men circumcised\nAland,2005-06 DHS,Total "
        "15-49,50\nAland,2005-06 DHS,Residence : Urban,70\n"
        "Aland,2000 DHS,Total,12\nAland,2000 DHS,Total 15-49,13\nBland,2003 DHS,Total,1\n",
        "Indicator,Location,Period,Dim1,Value\nART (%),Aland,2005,Both sexes,50 [40-60]\nART "
        "(%),Aland,2005,Male,45 [40-60]\n"
        "ART (%),Aland,2000,Both sexes,12 [9-14]\nART (%),Bland,2000,Both sexes,No data\n"}) {
    const FiledCoverage read = filed_coverage(csv, "where.country = 'aland'");
    EXPECT_THAT(read.points, twelve_then_fifty) << csv;
    EXPECT_EQ(read.warnings, "");
    EXPECT_THAT(filed_refusal(csv, "where.country = 'Cland'"),
                mentions("coverage.where", "Aland", "Bland"));
  }
}

TEST(FiledSchedules, YearsAcrossWithBoundsArePercentagesAsInTargets) {
  EXPECT_THAT(
      filed_coverage("Country,2000,2000_lower,2000_upper,2005\nAland,12,9,14,50\n", "").points,
      twelve_then_fifty);
}

TEST(FiledSchedules, AGroupsScheduleTakesTheRowsOfItsSex) {
  const std::string csv = "Sex,2000,2005\nTotal,10%,40%\nFemale,12%,50%\nMale,8%,30%\n";
  EXPECT_THAT(filed_coverage(csv, "", "coverage.female").points, twelve_then_fifty);
  EXPECT_THAT(filed_coverage(csv, "").points, ElementsAre("2000: 0.1", "2005: 0.4"));
}

TEST(FiledSchedules, WhatIsLeftOutOrInDoubtIsReported) {
  EXPECT_THAT(filed_refusal("year,clinic,value\n2000,A,0.1\n2000,B,0.2\n"),
              mentions("\"clinic\"", "where"));
  EXPECT_THAT(filed_refusal("year,value\n2000,0.1\n2000,0.2\n"), mentions("line 3", "two values"));
  for (const auto& [csv, part] : std::vector<std::pair<std::string, std::string>>{
           {"year,value\n2000,0.12\n2003,\n2005,0.5\n", "1 row with no value"},
           {"year,value,note\n2000,0.12,enqu\xEAte\n2005,0.5,\n", "1252"},
           {"Details,Values\nyear,value\n2000,0.12\n2005,0.5\n", "title"},
           {"year,country,value\n2000,A,0.12\n2005,B,0.5\n", "\"country\""}}) {
    const FiledCoverage read = filed_coverage(csv, "");
    EXPECT_THAT(read.points, twelve_then_fifty);
    EXPECT_THAT(read.warnings, mentions("coverage", part));
  }
}

TEST(FiledSchedules, AChangeToWhereOrScaleEditsTheScheduleOfAFileLargeEnoughToBeKept) {
  const test::Scratch scratch;
  std::string csv = "country,2000,2005\n";
  for (int i = 0; i < 2000; ++i) csv += fmt::format("place {},{},50\n", i, i % 100);
  Value scenario = parse_scenario(
      fmt::format("coverage = {{ schedule = '{}', scale = 0.01, where.country = 'place 7' }}",
                  scratch.write("all.csv", csv)),
      {});
  EXPECT_THAT(filed_coverage(scenario).points, ElementsAre("2000: 0.07", "2005: 0.5"));
  scenario.set("coverage.where.country", "place 12");
  EXPECT_THAT(filed_coverage(scenario).points, twelve_then_fifty);
  scenario.set("coverage.scale", 0.02);
  EXPECT_THAT(filed_coverage(scenario).points, ElementsAre("2000: 0.24", "2005: 1"));
  scratch.write("all.csv", csv.replace(csv.find("place 12,12"), 11, "place 12,1"));
  EXPECT_THAT(filed_coverage(scenario).points, ElementsAre("2000: 0.02", "2005: 1"));
}

TEST(FiledSchedules, AGroupGetsItsOwnRowsOrAWarning) {
  const std::string aidsinfo =
      "Indicator,Unit,Subgroup,Area,Time Period,Data value\n"
      "ART,Percent,All ages estimate,Aland,2010,30\n"
      "ART,Percent,Females Adults (15+) estimate,Aland,2010,40\n"
      "ART,Percent,Males Adults (15+) estimate,Aland,2010,20\n";
  for (const std::string& csv :
       {aidsinfo, std::string("year,sex,value\n2010,1,0.2\n2010,2,0.4\n")}) {
    const FiledCoverage women = filed_coverage(csv, "", "coverage.female");
    EXPECT_THAT(women.points, ElementsAre("2010: 0.4"));
    EXPECT_THAT(women.warnings, testing::Not(mentions("reads")));
  }
  EXPECT_THAT(filed_coverage(aidsinfo, "", "coverage.'female 18-24'").warnings,
              mentions("\"All ages estimate\"", "stand for it"));
  EXPECT_THAT(filed_coverage("year,sex,value\n2010,Female,0.4\n", "", "coverage.male").warnings,
              mentions("\"Female\"", "stand for it"));
  EXPECT_THAT(filed_coverage("year,ART among women\n2010,0.4\n", "", "coverage.male").warnings,
              mentions("of the other sex"));
}

}  // namespace
}  // namespace epitie
