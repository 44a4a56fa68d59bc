#include "io/tables/totals.hpp"

#include "core/random.hpp"
#include "core/text.hpp"
#include "support/errors.hpp"

namespace epitie {
namespace {

using test::mentions;
using testing::ElementsAre;
using testing::IsEmpty;

class TotalRows : public testing::Test {
 protected:
  /// The column x, which must come out the same from the text and from a table that holds it.
  std::vector<double> x_of(const std::string& text) {
    warnings.clear();
    Table whole = parse_table(text, "f", {.keep_totals = true});
    std::vector<std::string> again;
    drop_totals(whole, {.warnings = &again});
    const Table table = parse_table(text, "f", {.required = {"x"}, .warnings = &warnings});
    EXPECT_EQ(whole.lines, table.lines) << text;
    EXPECT_EQ(again, warnings) << text;
    return table.numbers("x");
  }
  std::vector<std::string> warnings;
};

TEST_F(TotalRows, ATotalIsSkippedWhereverItStandsAndWhateverItIsCalled) {
  for (const char* label :
       {"Total", "TOTAL:", "Sub-total", "Grand total", "Aland total", "Ensemble", "Total général",
        "Total geral", "Overall", "All districts", "All", "National", "Total (3 sites)"}) {
    for (int place = 0; place < 4; ++place) {
      std::vector<std::string> rows{"1,A\n", "4,B\n", "7,C\n"};
      rows.insert(rows.begin() + place, fmt::format("12,{}\n", label));
      EXPECT_THAT(x_of("x,place\n" + join(rows, "")), ElementsAre(1, 4, 7)) << label << place;
      EXPECT_THAT(warnings, ElementsAre(mentions("skipped", fmt::format("line {}", place + 2))));
    }
  }
}

TEST_F(TotalRows, SubtotalsAreSkippedAboveOrBelowTheirParts) {
  EXPECT_THAT(x_of("region,site,x\nN,a,1\nN,b,2\nN,Total,3\nS,c,5\nS,d,9\nS,Total,14\nTotal,,17\n"),
              ElementsAre(1, 2, 5, 9));
  EXPECT_THAT(warnings, ElementsAre(mentions("lines 4, 7 and 8")));
  EXPECT_THAT(x_of("site,x\nNorth total,8\na,6\nb,2\nSouth total,14\nc,5\nd,9\n"),
              ElementsAre(6, 2, 5, 9));
  EXPECT_THAT(x_of("year,sex,x\n2000,F,1\n2001,F,5\n2000,M,3\n2001,M,9\n2000,All,4\n2001,All,14\n"),
              ElementsAre(1, 5, 3, 9));
}

TEST_F(TotalRows, ATotalOfRatesIsKnownByItsPlace) {
  EXPECT_THAT(x_of("site,x\nTotal,0.2\nA,0.1\nB,0.3\n"), ElementsAre(0.1, 0.3));
  EXPECT_THAT(x_of("site,x\nA,0.1\nB,0.3\nOverall,0.2\n"), ElementsAre(0.1, 0.3));
  EXPECT_THAT(x_of("region,x\nS,0.1\nS,0.3\nSouth,0.3\nSouth total,0.2\n"),
              ElementsAre(0.1, 0.3, 0.3));
}

TEST_F(TotalRows, ALabelAmongNumbersLeavesThemNumbers) {
  EXPECT_THAT(x_of("x,n\n2000,4\n2001,5\nTotal,9\n"), ElementsAre(2000, 2001));
}

TEST_F(TotalRows, ADoubtfulRowIsKeptWithAWarning) {
  for (const char* text : {"year,area,x\n2000,Total,2\n2000,town,1\n2000,farm,3\n2001,Total,5\n"
                           "2001,town,4\n2001,farm,7\n",
                           "site,x\nA,1\nB,2\nC,1\nD,2\nE,4\n,10\n"}) {
    EXPECT_EQ(x_of(text).size(), 6);
    EXPECT_THAT(warnings, ElementsAre(mentions("kept", "may be a total")));
  }
}

TEST_F(TotalRows, ACountryThatIsTheSumOfItsDistrictsIsReported) {
  EXPECT_EQ(x_of("place,x,pos\nAland,60,12\nA,20,2\nB,25,9\nC,15,1\n").size(), 4);
  EXPECT_THAT(warnings, ElementsAre(mentions("may be a total", "line 2", "Aland")));
}

TEST_F(TotalRows, SumsDecideBesideRatesCodesAndNumberedRows) {
  EXPECT_THAT(x_of("site,lat,lon,x,pos,rate\nA,-13,33,20,2,0.1\nB,-14,33,20,9,0.45\n"
                   "All,-14,33.5,40,11,0.275\n"),
              ElementsAre(20, 20));
  EXPECT_THAT(x_of("code,site,x\nS1,A,1\nS2,B,2\nS3,C,3\nT,Total,6\n"), ElementsAre(1, 2, 3));
  EXPECT_THAT(x_of("school,x\nNone,0.1\nPrimary,0.3\nTotal,0.2\n"), ElementsAre(0.1, 0.3));
  EXPECT_THAT(x_of("id,adherence,x\n1,partial,1\n2,none,2\n3,total,3\n"), ElementsAre(1, 2, 3));
}

TEST_F(TotalRows, PlacesAndConstantColumnsWithTheWordAreData) {
  for (const char* text :
       {"site,x\nA,10\nTotal Care Clinic,12\nAll Saints,3\nTotalville,9\n",
        "year,group,x\n1,Total,1\n2,Total,2\n3,Total,3\n4,Total,6\n",
        "age,sex,x\n15,F,0.1\n15,M,0.3\n15,all,0.2\n20,all,0.5\n", "site,x\nA,1\nB,2\nC,4\n,5\n"}) {
    EXPECT_EQ(x_of(text).size(), 4) << text;
    EXPECT_THAT(warnings, IsEmpty()) << text;
  }
}

TEST_F(TotalRows, AnAnswerIsNeverDroppedThoughSmallNumbersAddUpByChance) {
  Random random(1, 1, "answers");
  for (int round = 0; round < 200; ++round) {
    const std::vector<std::string> answers{round % 2 == 0 ? "total" : "all", "half",
                                           round % 4 < 2 ? "none" : "little"};
    std::string text = "id,answer,x\n";
    for (int row = 1; row <= 40; ++row) {
      text += fmt::format("{},{},{}\n", row, answers[random.below(3)], random.below(4));
    }
    ASSERT_EQ(x_of(text).size(), 40) << text;
    ASSERT_THAT(warnings, IsEmpty()) << text;
  }
}

TEST_F(TotalRows, AValueLabelMarksATotalToo) {
  Table table;
  table.columns = {
      {.name = "region", .numbers = {0, 1, 2}, .labels = {{0, "Total"}, {1, "N"}, {2, "S"}}},
      {.name = "x", .numbers = {9, 4, 5}}};
  drop_totals(table, {.keep_totals = true});
  EXPECT_EQ(table.rows(), 3);
  drop_totals(table, {.warnings = &warnings});
  EXPECT_THAT(table.numbers("x"), ElementsAre(4, 5));
  EXPECT_THAT(warnings, ElementsAre(mentions("row 1")));
}

}  // namespace
}  // namespace epitie
