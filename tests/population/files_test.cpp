#include <cmath>

#include "core/text.hpp"
#include "io/scenario/scenario_file.hpp"
#include "io/tables/table_reader.hpp"
#include "population/population.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

using test::mentions;
using testing::ElementsAre;

/// The population of a scenario whose `key` names a file with this content.
struct FromFile {
  Population population;
  std::string warnings;
  std::string columns;

  FromFile(const std::string& key, const std::string& content, const std::string& more = "",
           const TableReader& tables = every_format()) {
    const test::Scratch folder;
    const Value scenario = parse_scenario(
        fmt::format("[population]\n{} = '{}'\n{}", key, folder.write("in.csv", content), more),
        {.name = "s.toml"});
    const ParameterReader in(scenario, false, tables);
    VaryingValues values;
    population = read_population(in.section("population"), values, 2000);
    in.finish();
    for (const Notice& notice : in.notices()) warnings += notice.message + "\n";
    columns = join(in.noted_columns(), "\n");
  }
  double rate(bool male, double age, double year = 2000) const {
    return population.life_table.rate(male, age, year);
  }
};

std::string refusal_of_file(const std::string& key, const std::string& content) {
  return test::refusal([&] { return FromFile(key, content); });
}

std::string un_life_table(const std::string& country) {
  std::string rows;
  for (const int year : {2000, 2001}) {
    int id = 0;
    for (const char* sex : {"Male", "Female", "Total"}) {
      ++id;
      const std::string start =
          fmt::format("{},Medium,{},{}.5,{},{}", country, year, year, id, sex);
      rows += fmt::format("{},0-99,0,100,0.00{}{},0.3\n", start, id, year - 2000);
      rows += start + ",100+,100,-1,0.5,1\n";
    }
  }
  return rows;
}

const std::string un_header =
    "Location,Variant,Time,MidPeriod,SexID,Sex,AgeGrp,AgeGrpStart,AgeGrpSpan,mx,qx\n";

TEST(LifeTableFiles, HeadersMatchInAnyCaseWithSpacesAndUnderUsualNames) {
  for (const std::string header : {"Sex,Age Start,mx", "gender,AGE,Death rate", "Sexe,Âge,nMx",
                                   "sexo,Age (x),\"Central death rate m(x,n)\""}) {
    const FromFile file("life_table", header + "\nF,15,0.004\nM,15,0.005\n");
    EXPECT_EQ(file.rate(false, 30), 0.004) << header;
    EXPECT_EQ(file.rate(true, 30), 0.005) << header;
    EXPECT_EQ(file.warnings, "");
  }
  EXPECT_EQ(FromFile("life_table", "Sex,Age Start,mx\nF,15,0.004\nM,15,0.005\n").columns,
            R"(in.csv: "Sex" as sex, "Age Start" as age_start, "mx" as mx)");
}

TEST(LifeTableFiles, TheUnsDownloadIsReadByYearWithoutItsTotals) {
  const FromFile file("life_table", un_header + un_life_table("Malawi"));
  EXPECT_EQ(file.rate(true, 30, 2000.5), 0.0010);
  EXPECT_EQ(file.rate(false, 30, 2001.5), 0.0021);
  EXPECT_EQ(file.rate(false, 110), 0.5);
  EXPECT_THAT(file.columns, mentions("less the totals of both sexes"));
  EXPECT_EQ(file.warnings, "");
  EXPECT_THAT(
      refusal_of_file("life_table", un_header + un_life_table("Malawi") + un_life_table("Zambia")),
      mentions(R"(differ in "Location" ("Malawi" and "Zambia"))", "keep the rows of one"));
}

TEST(LifeTableFiles, BandsAndPeriodsMayBeLabels) {
  const FromFile file(
      "life_table",
      "period,sex,age group,mx\n"
      "1995-2000,F,<20,0.001\n1995-2000,F,20-39 years,0.002\n1995-2000,F,40+,0.003\n"
      "1995-2000,M,0+,0.004\n2000-2005,F,0+,0.005\n2000-2005,M,0+,0.006\n");
  EXPECT_EQ(file.rate(false, 19.9, 1999), 0.001);
  EXPECT_EQ(file.rate(false, 39.9, 1999), 0.002);
  EXPECT_EQ(file.rate(true, 30, 2000), 0.006);
  EXPECT_THAT(refusal_of_file("life_table", "sex,age,mx\nF,15-24,0.001\nM,15+,0.001\n"),
              mentions("gap", "from age 25"));
  EXPECT_THAT(refusal_of_file("life_table", "sex,age,mx\nF,01-Apr,0.001\nM,15+,0.001\n"),
              mentions("line 2", "01-Apr"));
}

TEST(LifeTableFiles, AYearOfMeasurementIsNoPeriod) {
  EXPECT_EQ(
      FromFile("life_table", "sex,year,age_start,mx,n\nF,2010,15,0.004,9\nM,2011,15,0.005,9\n")
          .rate(true, 30),
      0.005);
}

TEST(LifeTableFiles, AHeadersUnitIsAppliedOnceAndSaid) {
  const FromFile file("life_table", "sex,age_start,\"mx (per 1,000)\"\nF,15,1.6\nM,15,2.1\n");
  EXPECT_EQ(file.rate(false, 30), 0.0016);
  EXPECT_THAT(file.columns, mentions("as mx (divided by 1000)"));
  EXPECT_EQ(file.warnings, "");
  const FromFile percent("life_table", "sex,age_start,mx (%)\nF,15,0.4%\nM,15,0.5\n");
  EXPECT_EQ(percent.rate(false, 30), 0.004);
  EXPECT_EQ(percent.rate(true, 30), 0.005);
}

TEST(LifeTableFiles, RatesThatLookPerThousandAreWarnedOfUnlessScaled) {
  const std::string table = "sex,age_start,mx\nF,15,1.6\nM,15,2.1\n";
  EXPECT_THAT(FromFile("life_table", table).warnings,
              mentions("looks like deaths per 1,000", "mortality_scale = 0.001"));
  EXPECT_EQ(FromFile("life_table", table, "mortality_scale = 0.001").warnings, "");
}

TEST(LifeTableFiles, AnOpenBandHasWidthMinusOneAndABadCellIsNamed) {
  const std::string start = "sex,age_start,age_width,mx\nF,0,100,0.004\nM,0,100,0.005\n";
  EXPECT_EQ(FromFile("life_table", start + "F,100,-1,0.5\nM,100,-1,0.6\n", "exit_age = 110")
                .rate(true, 105),
            0.6);
  EXPECT_THAT(refusal_of_file("life_table", start + "F,100,-1,\n"),
              mentions("line 4", "mx is empty"));
  EXPECT_THAT(refusal_of_file("life_table", start + "F,100,0,0.5\n"),
              mentions("line 4", "column \"age_width\""));
  EXPECT_THAT(refusal_of_file("life_table", start + "F,100,-1,high\n"), mentions("line 4", "high"));
}

TEST(PopulationFiles, TheReadersOwnWarningsReachTheUser) {
  const FromFile file("life_table",
                      "T\xE1"
                      "bua de vida\n\nSexo;Idade;mx;Regi\xE3o\nF;15;0,004;Sul\nM;15;0,005;Sul\n");
  EXPECT_EQ(file.rate(true, 30), 0.005);
  EXPECT_THAT(file.warnings, mentions("population.life_table", "title", "windows-1252"));
  EXPECT_THAT(file.warnings, testing::Not(mentions("--encoding")));
}

TEST(PeopleFiles, SexMayBeCodedOneAndTwoAndLabelsComeFirst) {
  const std::string people = "Gender,Age (years)\n1,20\n2,30\n";
  const FromFile file("people", people);
  EXPECT_EQ(file.population.rows[1].at(0).traits.age, 20);
  EXPECT_THAT(file.columns, mentions("\"Gender\" as sex (1 is male, 2 is female)"));
  EXPECT_EQ(file.warnings, "");
  const FromFile labelled("people", people, "", [](const std::string& path, const auto& options) {
    Table table = read_table(path, options);
    table.columns[0].labels = {{1, "female"}, {2, "male"}};
    return table;
  });
  EXPECT_EQ(labelled.population.rows[1].at(0).traits.age, 30);
}

TEST(PeopleFiles, ANearMissIsWarnedOfOnce) {
  const FromFile file("people", "sex,age at visit,Risk Group\nF,20,low\nM,30,high\n",
                      "attributes.risk.column = 'risk_group'");
  EXPECT_THAT(file.warnings, mentions("\"age at visit\" is not used", "call it age"));
  EXPECT_EQ(std::ranges::count(file.warnings, '\n'), 1);
  EXPECT_THAT(file.columns, mentions("\"Risk Group\" as risk"));
}

TEST(AgeFiles, APyramidHasAColumnForEachSex) {
  const FromFile file("ages", "Age,M,F\n0-19,10,10\n20-39,30,20\nTotal,50,60\n40+,10,30\n",
                      "entry_age = 20\nexit_age = 55");
  EXPECT_DOUBLE_EQ(file.population.male_share, 40.0 / 90);
  const std::vector<AgeShare>& men = file.population.ages[1];
  ASSERT_EQ(men.size(), 2);
  EXPECT_THAT((std::vector{men[0].below, men[0].share, men[1].below}), ElementsAre(40, 0.75, 55));
  EXPECT_THAT(file.warnings, mentions("skipped the totals in line 4"));
}

TEST(AgeFiles, RowsOfSeveralPlacesAreWarnedOfByTheirColumn) {
  const FromFile file("ages", "region,age_start,age_end,share\nNorth,18,55,5\nSouth,18,55,7\n");
  EXPECT_THAT(file.warnings, mentions("differ in \"region\""));
  EXPECT_EQ(std::ranges::count(file.warnings, '\n'), 1);
}

TEST(PopulationFiles, MessagesAboutThousandsOfColumnsFitAScreen) {
  std::string header = "sex";
  std::string cells;
  for (int i = 0; i < 5000; ++i) {
    header += fmt::format(",v{}", i);
    cells += ",1";
  }
  const std::string table = fmt::format("{0}\nF{1}\nM{1}\n", header, cells);
  for (const std::string& message :
       {FromFile("people", table).warnings, refusal_of_file("life_table", table),
        refusal_of_file("ages", table)}) {
    EXPECT_THAT(message, mentions("v0", " more"));
    EXPECT_LT(message.size(), 1000);
  }
}

}  // namespace
}  // namespace epitie
