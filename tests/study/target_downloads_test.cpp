#include <gmock/gmock.h>

#include "core/text.hpp"
#include "io/scenario/scenario_file.hpp"
#include "study/calibration/targets.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

using testing::ElementsAre;

/// Gives its outcomes for each year from 2000 to 2008.
class NationalSeries : public Setup {
 public:
  std::vector<Outcome> outcomes() const override { return series_outcomes(); }
  std::vector<Outcome> series_outcomes() const override {
    return {{"prevalence", Scale::share},
            {"prevalence_female", Scale::share},
            {"prevalence_male", Scale::share},
            {"prevalence_15_49", Scale::share},
            {"prevalence_female_15_24", Scale::share},
            {"incidence", Scale::per_person_year},
            {"population", Scale::count}};
  }
  std::vector<double> series_years() const override {
    return {2000, 2001, 2002, 2003, 2004, 2005, 2006, 2007, 2008};
  }
  Run run(const Context& /*context*/, std::uint64_t /*replicate*/) const override { return {}; }
};

struct Downloaded {
  /// Such as "prevalence in 2002: 0.101 +- 0.02", with half the width of the 95% interval.
  std::vector<std::string> targets;
  std::string warnings, reading;
};

Downloaded entry_gives(const std::string& fields) {
  std::set<std::string> files;
  std::vector<std::string> warnings;
  std::vector<std::string> columns;
  const Value scenario = parse_scenario("list = [{" + fields + "}]", {.name = "mine.toml"});
  Downloaded read;
  for (const study::Target& target :
       study::read_targets(*scenario.child("list"), NationalSeries(), files, warnings,
                           every_format(), false, &columns)) {
    read.targets.push_back(
        fmt::format("{}: {:g} +- {:.3g}", target.label(), target.value, 1.96 * target.sd));
  }
  read.warnings = join(warnings, "\n");
  read.reading = join(columns, "\n");
  return read;
}

Downloaded file_gives(const std::string& csv, const std::string& fields = "",
                      const std::string& outcome = "prevalence",
                      const std::string& name = "data.csv") {
  const Scratch scratch;
  return entry_gives(fmt::format("{}{}outcome = '{}', file = '{}'", fields,
                                 fields.empty() ? "" : ", ", outcome, scratch.write(name, csv)));
}

std::string file_refusal(const std::string& csv, const std::string& fields = "",
                         const std::string& outcome = "prevalence") {
  return refusal([&] { file_gives(csv, fields, outcome); });
}

const std::string world_bank =
    "\"Data Source\",\"Invented\",\n\n\"Last Updated Date\",\"2024-01-01\",\n\n"
    "\"Country Name\",\"Country Code\",\"Indicator Name\",\"Indicator "
    "Code\",\"1999\",\"2000\",\"2002\",\"2004\",\n"
    "\"Côte d'Aland\",\"AAA\",\"Prevalence, total (% of ages "
    "15-49)\",\"X.Y\",\"\",\"\",\"0.2\",\"0.3\",\n"
    "\"Bland\",\"BBB\",\"Prevalence, total (% of ages 15-49)\",\"X.Y\",\"1\",\"1\",\"8\",\"22\",\n";

TEST(DownloadedTargets, TheWorldBanksPercentagesAreSharesEvenWhereAllAreBelowOne) {
  for (const std::string choice :
       {"where.country = 'COTE D ALAND', sd = 0.001", "where.country_code = 'aaa', sd = '0.1%'",
        "where.country = 'AAA', scale = 0.01, sd = 0.1"}) {
    const Downloaded read = file_gives(world_bank, choice);
    EXPECT_THAT(read.targets, ElementsAre("prevalence in 2002: 0.002 +- 0.00196",
                                          "prevalence in 2004: 0.003 +- 0.00196"));
    EXPECT_EQ(read.warnings, "");
  }
  EXPECT_THAT(file_gives(world_bank, "where.country = 'AAA', sd = 0.001").reading,
              mentions("percentages"));
}

TEST(DownloadedTargets, YearsOutsideTheRunAreCountedUnlessTheEntryLeavesThemOut) {
  const Downloaded all = file_gives(world_bank, "where.country = 'Bland', sd = 0.01");
  EXPECT_EQ(all.targets.size(), 3);
  EXPECT_THAT(all.warnings, mentions("leaves out 1", "`from`"));
  EXPECT_EQ(file_gives(world_bank, "where.country = 'Bland', sd = 0.01, from = 2000").warnings, "");
  EXPECT_THAT(file_gives(world_bank, "where.country = 'Bland', sd = 0.01, year = 2002").targets,
              ElementsAre("prevalence in 2002: 0.08 +- 0.0196"));
}

TEST(DownloadedTargets, SeveralSeriesAreRefusedByTheColumnThatTellsThemApart) {
  EXPECT_THAT(file_refusal(world_bank, "sd = 0.01"),
              mentions("\"Country Name\"", "Bland", "where"));
  EXPECT_THAT(file_refusal(world_bank, "sd = 0.01, where.country = 'Blond'"),
              mentions("did you mean \"Bland\"", "Aland"));
  EXPECT_THAT(
      file_refusal("Country,Survey,Characteristic,HIV\nA,2002 DHS,Total,10\nB,2004 DHS,Total,3\n",
                   "sd = 0.01"),
      mentions("\"Country\"", "where"));
  EXPECT_THAT(file_refusal("Model,2002,2004\nold,10%,\nnew,,12%\n", "sd = 0.01"),
              mentions("\"Model\""));
}

TEST(DownloadedTargets, DataBankIsReadWithItsYearsAcrossOrDown) {
  const std::string notes =
      ",,,,,\n,,,,,\nData from database: Invented,,,,,\nLast Updated: 01/02/2024,,,,,\n";
  for (const std::string csv :
       {"Series Name,Series Code,Country Name,Country Code,2002 [YR2002],2003 [YR2003]\n"
        "Incidence (per 1000 uninfected),X.Y,Aland,AAA,4.5,..\n",
        "Time,Time Code,Country Name,Country Code,Incidence (per 1000 uninfected) [X.Y],\n"
        "2002,YR2002,Aland,AAA,4.5,\n"}) {
    EXPECT_THAT(file_gives(csv + notes, "sd = 0.001", "incidence").targets,
                ElementsAre("incidence in 2002: 0.0045 +- 0.00196"));
  }
}

const std::string aidsinfo =
    "Country,2002,2002_lower, 2002_upper, 2002_Footnote, 2004,2004_lower, 2004_upper, "
    "2004_Footnote\n"
    "Aland,<0.1 ,<0.1 , 0.2,,0.2 ,0.1 , 0.3,\nBland,10.1 ,9 , 11.4,\"A note.\",... ,... , ...,\n"
    "Cland,>98 ,90 , >98,,0.1 ,0.1 , 0.1,\n";

TEST(DownloadedTargets, AidsinfosLimitsAreTheMiddleOfWhatTheyAllow) {
  const Downloaded low = file_gives(aidsinfo, "where.Country = 'Aland'");
  EXPECT_THAT(low.targets, ElementsAre("prevalence in 2002: 0.0005 +- 0.001",
                                       "prevalence in 2004: 0.002 +- 0.001"));
  EXPECT_THAT(low.reading, mentions("\"<0.1\" is taken as 0.0005"));
  EXPECT_EQ(low.warnings, "");
  EXPECT_THAT(file_gives(aidsinfo, "where.Country = 'Bland'").targets,
              ElementsAre("prevalence in 2002: 0.101 +- 0.012"));
  EXPECT_THAT(
      file_gives(aidsinfo, "where.Country = 'Cland'").targets,
      ElementsAre("prevalence in 2002: 0.99 +- 0.05", "prevalence in 2004: 0.001 +- 0.0005"));
}

TEST(DownloadedTargets, TheChangeThatEndsAnAidsinfoTrendIsNoYear) {
  EXPECT_THAT(
      file_gives("Country,2002,2002_lower, 2002_upper, 2002\nAland,26 000 ,21 000 , 31 000,-2\n",
                 "", "population")
          .targets,
      ElementsAre("population in 2002: 26000 +- 5e+03"));
}

TEST(DownloadedTargets, FractionsTypedFromDhsReportsAreNotTakenForPercentages) {
  const Downloaded read = file_gives("country,survey,value,sd\nAland,2004 DHS,0.118,0.01\n");
  EXPECT_THAT(read.targets, ElementsAre("prevalence in 2004: 0.118 +- 0.0196"));
  EXPECT_EQ(read.warnings, "");
}

TEST(DownloadedTargets, ARateNeedsItsUnitFromTheFilesNameOrFromScale) {
  const std::string bland = "where.Country = 'Bland'";
  EXPECT_THAT(file_refusal(aidsinfo, bland, "incidence"), mentions("scale = 0.001"));
  const auto right = ElementsAre("incidence in 2002: 0.0101 +- 0.0012");
  EXPECT_THAT(file_gives(aidsinfo, bland + ", scale = 0.001", "incidence").targets, right);
  EXPECT_THAT(file_gives(aidsinfo, bland, "incidence",
                         "New HIV infections_HIV incidence per 1000 population.csv")
                  .targets,
              right);
}

TEST(DownloadedTargets, AidsinfosLongFormHasItsBoundsInOtherRows) {
  std::string csv =
      "Indicator,Unit,Subgroup,Area,Area ID,Time Period,Source,Data value,Formatted\n";
  for (const char* row : {"Adults (15-49) lower estimate,Aland,AAA,2002,U,9,9",
                          "Adults (15-49) estimate,Aland,AAA,2002,U,10.1,10.1",
                          "Adults (15-49) upper estimate,Aland,AAA,2002,U,11.4,11.4",
                          "Adults (15-49) upper estimate,Bland,BBB,2002,U,50,50",
                          "Females Young people (15-24) estimate,Aland,AAA,2002,U,5,5",
                          "Females Young people (15-24) lower estimate,Aland,AAA,2002,U,4,4",
                          "Females Young people (15-24) upper estimate,Aland,AAA,2002,U,6,6"}) {
    csv += fmt::format("HIV Prevalence,Percent,{}\n", row);
  }
  const std::string adults = "prevalence_15_49 in 2002: 0.101 +- 0.012";
  const std::string young = "prevalence_female_15_24 in 2002: 0.05 +- 0.01";
  for (const std::string choice : {"ages = '15-49 years'", "where.subgroup = 'Adults (15-49)'",
                                   "where.subgroup = 'Adults (15-49) estimate'"}) {
    const Downloaded read = file_gives(csv, "where.country = 'Aland', " + choice);
    EXPECT_THAT(read.targets, ElementsAre(adults));
    EXPECT_EQ(read.warnings, "");
  }
  EXPECT_THAT(file_gives(csv, "where.area = 'Aland', sex = 'female', ages = '15-24'").targets,
              ElementsAre(young));
  EXPECT_THAT(file_gives(csv, "where.area = 'Aland'").targets, ElementsAre(adults, young));
  EXPECT_THAT(file_refusal(csv, "where.subgroup = 'Adults (15-49)', ages = '15-24'"),
              mentions("15-49", "15-24"));
}

TEST(DownloadedTargets, WhoHasItsBoundsInCellsOrColumns) {
  for (const std::string csv :
       {"Indicator,Location,Period "
        "type,Period,Dim1,FactValueNumeric,FactValueNumericLow,FactValueNumericHigh,Value\n"
        "Prevalence (%),Aland,Year,2002,Both sexes,10.1,9,11.4,10.1 [9.0 – 11.4]\n",
        "IND_NAME,GEO_NAME_SHORT,DIM_TIME,DIM_GEO_CODE_M49,DIM_SEX,PERCENT_POP_N,PERCENT_POP_NL,"
        "PERCENT_POP_NU\n"
        "Prevalence,Aland,2002,248,TOTAL,10.1,9,11.4\n",
        "Country;Année;Prévalence (%)\nAland;2002;10,1 [9,0-11,4]\n",
        "year,estimate,95% CI\n2002,10.1%,9.0%-11.4%\n",
        "Country,2004,2002\nAland,No data,10.1 [9.0 - 11.4]\n"}) {
    const Downloaded read = file_gives(csv);
    EXPECT_THAT(read.targets, ElementsAre("prevalence in 2002: 0.101 +- 0.012")) << csv;
    EXPECT_EQ(read.warnings, "");
  }
  EXPECT_THAT(
      file_gives(
          "Region,Year,People\nGlobal,2002,1 200 000 [1 100 000–1 300 000]\nGlobal,2003,<100\n", "",
          "population")
          .targets,
      ElementsAre("population in 2002: 1.2e+06 +- 1e+05", "population in 2003: 50 +- 50"));
}

TEST(DownloadedTargets, StatcompilersTotalIsEveryoneAndASpanItsFirstYear) {
  const std::string csv =
      "Country,Survey,Characteristic,HIV prevalence among general population\n"
      "Aland,2004-05 DHS,Total,0.9 (CI: 0.7 – 1.1)\nAland,2004-05 DHS,Sex : Female,1.2 (CI: 0.9 – "
      "1.5)\n"
      "Aland,2004-05 DHS,Residence : Urban,2 (CI: 1 – 3)\nAland,2000 AIS,Total,0.5 (CI: 0.4 – "
      "0.6)\n"
      "Aland,2000 AIS,Residence : Urban,\n,,,\nHIV prevalence among general population,Percentage "
      "who are positive,,\n"
      "\"ICF, 2015. The DHS Program STATcompiler.\",,,\n";
  const Downloaded total = file_gives(csv);
  EXPECT_THAT(total.targets, ElementsAre("prevalence in 2004: 0.009 +- 0.002",
                                         "prevalence in 2000: 0.005 +- 0.001"));
  EXPECT_THAT(total.reading,
              mentions("only the rows with \"Total\"", "\"2004-05 DHS\" is taken as 2004"));
  EXPECT_EQ(total.warnings, "");
  EXPECT_THAT(file_gives(csv, "sex = 'women'").targets,
              ElementsAre("prevalence_female in 2004: 0.012 +- 0.003"));
  const Downloaded urban = file_gives(csv, "where.characteristic = 'urban'");
  EXPECT_THAT(urban.targets, ElementsAre("prevalence in 2004: 0.02 +- 0.01"));
  EXPECT_THAT(urban.warnings, mentions("line 6", "1 row with no value"));

  const Downloaded database = file_gives(
      "DataId,Indicator,Value,CountryName,SurveyYear,SurveyId,CharacteristicLabel,SurveyYearLabel,"
      "CILow,CIHigh\n"
      "7,HIV prevalence among women,0.9,Aland,2004,AA2004DHS,Total,2004-05,0.7,1.1\n");
  EXPECT_THAT(database.targets, ElementsAre("prevalence in 2004: 0.009 +- 0.002"));
  EXPECT_THAT(database.warnings, mentions("among women", "sex = \"female\""));
}

TEST(DownloadedTargets, SpansAndGroupsAreReadAsPeopleWriteThem) {
  EXPECT_THAT(
      file_gives("year,sex,age,value,sd\n2001/02,Both sexes,15-49 years,0.1,0.01\n"
                 "2002-2006,Total,All ages,0.2,0.01\n2007–08,Femmes,15 to 24,0.3,0.01\n")
          .targets,
      ElementsAre("prevalence_15_49 in 2001: 0.1 +- 0.0196", "prevalence in 2004: 0.2 +- 0.0196",
                  "prevalence_female_15_24 in 2007: 0.3 +- 0.0196"));
  EXPECT_THAT(file_refusal("year,value,sd\n2004-07,0.1,0.01\n"), mentions("line 2", "2004-07"));
  const Downloaded summed =
      file_gives("year,value,sd\nTotal,30,1\n2001,10,1\n2002,20,1\n", "", "population");
  EXPECT_EQ(summed.targets.size(), 2);
  EXPECT_THAT(summed.warnings, mentions("line 2", "left out"));
}

TEST(TargetFiles, RowsThatDifferOnlyInAnUnreadColumnAreReported) {
  const Downloaded read =
      file_gives("year,gender,value,sd\n2002,female,0.12,0.01\n2002,male,0.09,0.01\n");
  EXPECT_THAT(read.targets, ElementsAre("prevalence_female in 2002: 0.12 +- 0.0196",
                                        "prevalence_male in 2002: 0.09 +- 0.0196"));
  EXPECT_THAT(read.reading, mentions("\"gender\" as sex"));
  EXPECT_THAT(file_gives("year,clinic,value,sd\n2002,A,0.12,0.01\n2002,B,0.09,0.01\n").warnings,
              mentions("differ in \"clinic\""));
}

TEST(TargetFiles, ARowWithNoValueIsCounted) {
  const Downloaded read = file_gives("year,value,sd\n2002,0.101,0.01\n2004,n/a,0.01\n");
  EXPECT_EQ(read.targets.size(), 1);
  EXPECT_THAT(read.warnings, mentions("line 3", "1 row with no value"));
}

TEST(TargetFiles, AnErrorInAnotherUnitThanItsValueIsRefusedOrReported) {
  EXPECT_THAT(file_refusal("year,value,sd\n2002,10.1%,1\n"), mentions("sd of 1", "\"1%\""));
  EXPECT_THAT(file_refusal("year,value,low,high\n2002,0.4%,0.3,0.5\n"), mentions("one unit"));
  EXPECT_THAT(file_gives("year,value,sd\n2002,10.1%,0.3\n").warnings, mentions("one unit"));
  EXPECT_THAT(file_gives("year,value,sd\n2002,10.1,0.01\n", "scale = 0.01").warnings,
              mentions("one unit"));
  EXPECT_THAT(file_gives("year,value,low,high\n2002,0.2,0.3,0.5\n").warnings,
              mentions("outside its bounds"));
}

TEST(TargetFiles, PercentagesAreScaledOnceAndNeverPassInSilence) {
  for (const auto& [csv, fields] : std::vector<std::pair<std::string, std::string>>{
           {"year,value,sd\n2002,10%,1%\n", "scale = 0.01"},
           {"year,value,sd\n2002,10%,1\n", "scale = 0.01"},
           {"Year,Prevalence (%),SE\n2002,10,1\n", ""},
           {"year,prevalence_pct,se\n2002,10,1\n", "column = 'prevalence_pct'"},
           {"year,value (%),sd\n2002,10,1\n", "scale = 0.01"},
           {"year,value (%),sd\n2002,10%,1%\n", ""},
           {"year,value,sd (%)\n2002,0.1,1\n", ""}}) {
    const Downloaded read = file_gives(csv, fields);
    EXPECT_THAT(read.targets, ElementsAre("prevalence in 2002: 0.1 +- 0.0196")) << csv;
    EXPECT_EQ(read.warnings, "") << csv;
  }
  const Downloaded small = file_gives("year,value (%),sd\n2002,0.4,0.1\n");
  EXPECT_THAT(small.targets, ElementsAre("prevalence in 2002: 0.004 +- 0.00196"));
  EXPECT_THAT(small.warnings, mentions("scale = 1"));
  EXPECT_THAT(
      file_gives("country,year,value,sd\nA,2002,0.4,0.1\nB,2002,12,1\n", "where.country = 'A'")
          .warnings,
      mentions("scale = 0.01"));
  EXPECT_THAT(file_refusal("year,value,sd\n2002,12,1\n"), mentions("scale = 0.01"));
}

TEST(InlineTargets, TakePercentagesAndHintAtThem) {
  const std::string outcome = "outcome = 'prevalence', ";
  for (const std::string fields :
       {"value = '10%', sd = '1%'", "value = '10%', sd = 1, scale = 0.01",
        "value = 0.1, low = '8.04%', high = '11.96%'"}) {
    EXPECT_THAT(entry_gives(outcome + fields).targets, ElementsAre("prevalence: 0.1 +- 0.0196"));
  }
  EXPECT_THAT(refusal([&] { entry_gives(outcome + "value = 12, sd = 1"); }),
              mentions("0.12", "\"12%\""));
}

TEST(TargetDownloads, StatcompilersWorkbookNamesItsIndicatorsAboveTheHeader) {
  const std::string sheet =
      ",,HIV prevalence [Women],HIV prevalence [Women],HIV prevalence [Men]\n,,,,\n,,,Residence,\n"
      "Country,Survey,Total 15-49,Urban,Total 15-49\nAland,2004-05 DHS,13.3,18,10.2\n,,,,\n"
      "HIV prevalence [Women],Percentage of women who are positive for HIV,,,\n"
      "\"ICF, 2015. The DHS Program STATcompiler.\",,,,\n";
  const Downloaded women =
      file_gives(sheet, "column = 'HIV prevalence [Women]', sex = 'female', sd = '1%'");
  EXPECT_THAT(women.targets, ElementsAre("prevalence_female in 2004: 0.133 +- 0.0196"));
  EXPECT_EQ(women.warnings, "");
  EXPECT_THAT(
      file_gives(sheet, "column = 'HIV prevalence [Women]: Residence: Urban', sd = '1%'").targets,
      ElementsAre("prevalence in 2004: 0.18 +- 0.0196"));
}

TEST(TargetDownloads, WhosIndicatorAboveTheYearsGivesTheUnit) {
  const Downloaded read = file_gives(
      ",New infections (per 1000),New infections (per 1000)\nCountry,2004,2002\n"
      "Aland,5 [4-6],7 [6-8]\n",
      "", "incidence");
  EXPECT_THAT(read.targets, ElementsAre("incidence in 2002: 0.007 +- 0.001",
                                        "incidence in 2004: 0.005 +- 0.001"));
  EXPECT_EQ(read.warnings, "");
}

TEST(TargetDownloads, TheSexOfTheTargetOrItsOutcomeChoosesAmongRows) {
  const std::string french =
      "Année;Sexe;value;Borne inférieure;Borne supérieure\n2002;Femmes;0,12;0,11;0,13\n"
      "2002;Hommes;0,08;0,07;0,09\n2002;Ensemble;0,1;0,09;0,11\n";
  for (const Downloaded& read :
       {file_gives(french, "sex = 'female'"), file_gives(french, "", "prevalence_female")}) {
    EXPECT_THAT(read.targets, ElementsAre("prevalence_female in 2002: 0.12 +- 0.01"));
    EXPECT_EQ(read.warnings, "");
  }
}

TEST(TargetDownloads, AFileAboutOtherPeopleOrAnotherMeasureIsReported) {
  const auto warnings = [](const std::string& indicator, const std::string& fields) {
    return file_gives("Country,Indicator,2002,2004\nAland,\"" + indicator + "\",8,9\n",
                      "sd = '1%', " + fields)
        .warnings;
  };
  const std::string young_women = "Prevalence of HIV, female (% ages 15-24)";
  EXPECT_EQ(warnings(young_women, "sex = 'female', ages = '15-24'"), "");
  EXPECT_THAT(warnings(young_women, "sex = 'male'"), mentions("of the other sex"));
  EXPECT_THAT(warnings(young_women, "sex = 'both', ages = '15-49'"), mentions("of other ages"));
  EXPECT_THAT(warnings("Prevalence, total (%)", "sex = 'male'"), mentions("of both sexes"));
  EXPECT_THAT(warnings("Incidence of HIV (%)", "sex = 'both'"), mentions("an incidence"));
}

}  // namespace
}  // namespace epitie::test
