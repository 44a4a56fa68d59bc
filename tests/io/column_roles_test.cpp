#include "io/tables/meaning/column_roles.hpp"

#include "support/errors.hpp"

namespace epitie {
namespace {

using test::mentions;
using testing::ElementsAre;
using testing::IsEmpty;

std::string taken_for(const Role& role, const std::vector<std::string>& headers) {
  const Table table(headers);
  const Column* column = ColumnRoles(table).find(role);
  return column == nullptr ? "" : column->name;
}

TEST(Headers, MatchWithUnitsSpacesAccentsAndAnyCase) {
  for (const char* header : {"Age Start", "AgeStart", "age.start", "Âge start (years)",
                             "age_start [y]", "Age start, years", "age_start_in_years"}) {
    EXPECT_EQ(taken_for({"age_start"}, {"age", header}), header);
  }
}

TEST(Headers, InAnotherUnitDoNotMatch) {
  EXPECT_EQ(taken_for({"age"}, {"Age (months)"}), "");
  EXPECT_EQ(taken_for({"positive"}, {"Positive (%)", "positive %"}), "");
  EXPECT_EQ(taken_for({"weight"}, {"Weight (kg)"}), "");
  EXPECT_EQ(taken_for({"hiv"}, {"HIV-"}), "");
  EXPECT_EQ(taken_for({"acts_per_month"}, {"Acts (per month)"}), "Acts (per month)");
  EXPECT_EQ(taken_for({.name = "mx", .scaled = true}, {"mx per 1,000"}), "mx per 1,000");
}

TEST(Headers, GiveTheScaleOfTheirUnit) {
  EXPECT_EQ(Header("Prevalence (%)").scale, 0.01);
  EXPECT_EQ(Header("Incidence (per 1,000 uninfected population ages 15-49)").scale, 0.001);
  EXPECT_EQ(Header("Deaths per 100 000").scale, 1e-5);
  EXPECT_EQ(Header("Population (thousands)").scale, 1000);
  EXPECT_EQ(Header("Women (15-49)").scale, 1);
}

TEST(ColumnRoles, TwoColumnsForOneRoleAreRefused) {
  EXPECT_THAT(test::refusal([] {
                taken_for({"tested"}, {"Tested (men)", "Tested (women)"});
              }),
              mentions("Tested (men)", "Tested (women)"));
}

TEST(ColumnRoles, SayWhatWasTakenAndWhatWasNearlySo) {
  Table table({"N", "tested", "wieght", "HIVTestResult", "colour"});
  table.source = "data/sites.csv";
  ColumnRoles roles(table);
  roles.find({"people", {"n", "tested"}});
  roles.find({"weight"});
  roles.find({"hiv"});
  roles.find({"result"});
  roles.find({"stratum"});
  EXPECT_EQ(roles.reading(), "sites.csv: \"N\" as people");
  EXPECT_THAT(roles.near_misses(),
              ElementsAre(mentions("\"tested\"", "\"N\" is taken"), mentions("wieght"),
                          mentions("HIVTestResult", "as hiv"), mentions("HIVTestResult")));
}

TEST(ColumnRoles, NameTheIgnoredColumnThatTellsRowsApart) {
  Table table({"year", "value", "size", "gender"});
  table.add_row({2010.0, 0.1, 5.0, "F"});
  table.add_row({2011.0, 0.1, 6.0, "F"});
  ColumnRoles roles(table);
  const Column& year = roles.need({"year"});
  roles.need({"value"});
  EXPECT_EQ(roles.rows_told_apart({&year}), std::nullopt);
  EXPECT_THAT(roles.near_misses(), IsEmpty());
  table.add_row({2010.0, 0.2, 7.0, "M"});
  EXPECT_THAT(roles.rows_told_apart({&year}).value_or(""), mentions("row 3", "\"gender\""));
}

}  // namespace
}  // namespace epitie
