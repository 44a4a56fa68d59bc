#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"

namespace epitie {
namespace {

using test::mentions;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::IsNan;

class TableLayout : public testing::Test {
 protected:
  Table read(const std::string& text, ReadOptions options = {}) {
    warnings.clear();
    options.warnings = &warnings;
    return parse_table(text, "f.csv", options);
  }
  std::vector<std::string> warnings;
};

TEST_F(TableLayout, TheWorldBanksPreambleIsSkippedWithoutAWarning) {
  const std::string preamble = R"("Data Source","Invented",

"Last Updated Date","2024-01-01",

"Country Name","Country Code","Indicator Name","Indicator Code",)";
  Table table = read(preamble + R"x("2000","2002","2004",
"Aland","AAA","Coverage (%)","X.Y","","12","30",
"Bland","BBB","Population, total","X.Y","1","8","",
)x");
  EXPECT_THAT(table.names(), ElementsAre("Country Name", "Country Code", "Indicator Name",
                                         "Indicator Code", "2000", "2002", "2004"));
  EXPECT_THAT(table.numbers("2002"), ElementsAre(12, 8));
  EXPECT_THAT(warnings, IsEmpty());
  table = read(preamble + "\"2000\",\nAland,AAA,Coverage,X.Y,3,\n");
  EXPECT_THAT(table.numbers("2000"), ElementsAre(3));
}

TEST_F(TableLayout, DataBanksFooterAndTheMetadataUnderItAreNotData) {
  const std::string text =
      "Country Name,Series Code,1990 [YR1990],2000 [YR2000]\nAland,X,..,2.5\n,,,\n,,,\n"
      "Data from database: Invented Indicators,,,\nLast Updated: 05/21/2018,,,\n";
  for (const char* more : {"", "\nCode,License,Name,Definition,Source,Topic\nX,a,b,c,d,e\n"}) {
    const Table table = read(text + more);
    EXPECT_THAT(table.numbers("2000 [YR2000]"), ElementsAre(2.5));
    EXPECT_THAT(warnings, IsEmpty());
  }
}

TEST_F(TableLayout, AidsinfosRowsMayLackAFootnoteOrHaveCommasInOne) {
  const Table table = read(
      "Country,2002,2002_lower, 2002_upper, 2002_Footnote, 2004,2004_lower, 2004_upper, "
      "2004_Footnote\n"
      "Aland,<0.1 ,<0.1 , 0.2,,0.2 ,0.1 , 0.3\n"
      "Bland, Republic of,10.1 ,9 , 11.4,Adults, urban,11.2 ,10 , 12.3,Revised, 2005\n"
      "Cland,1 200 000 ,... , ...,,3 ,2 , 4,,\n");
  EXPECT_THAT(table.column("Country").texts, ElementsAre("Aland", "Bland, Republic of", "Cland"));
  EXPECT_THAT(table.column("2002").texts, ElementsAre("<0.1", "10.1", "1 200 000"));
  EXPECT_THAT(table.numbers("2004"), ElementsAre(0.2, 11.2, 3));
  EXPECT_EQ(table.column("2004_Footnote").text(1), "Revised, 2005");
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(TableLayout, ARowOfYearsThatEndsEarlyIsReported) {
  EXPECT_THAT(read("place,2000,2001,2002\nA,1,2,3\nB,4\n").numbers("2002"),
              ElementsAre(3, IsNan()));
  EXPECT_THAT(warnings, ElementsAre(mentions("line 3", "missing")));
}

TEST_F(TableLayout, StatcompilersDefinitionsAndCitationAreNotData) {
  for (const char* gap : {"", "\n", ",,,\n"}) {
    for (const char* citation : {"\"ICF, 2015. The DHS Program STATcompiler. May 1 2024\",,,\n",
                                 "ICF, 2015. The DHS Program STATcompiler. May 1 2024\n"}) {
      const Table table = read(
          fmt::format("Country,Survey,Characteristic,HIV prevalence\nAland,2002 DHS,Total,10.1\n"
                      "Aland,2004-05 DHS,Total,11.2\nAland,2009 DHS,Total,\n{}"
                      "HIV prevalence,Percentage positive among those tested,,\n"
                      ",Number of people who were tested,,\n{}",
                      gap, citation));
      EXPECT_THAT(table.numbers("HIV prevalence"), ElementsAre(10.1, 11.2, IsNan())) << gap;
      EXPECT_THAT(warnings, IsEmpty());
    }
  }
}

TEST_F(TableLayout, AHeaderOfAgesIsFoundUnderALongTitle) {
  std::string text;
  for (int line = 0; line < 12; ++line) text += ",,A line of the title,,,,\n";
  const Table table = read(
      text + ",,,People by age (thousands),,,\nRegion,Code,Year,0,1,2,3\nAland,8,1950,9,7,7,6\n");
  EXPECT_THAT(table.names(), ElementsAre("Region", "Code", "Year", "0", "1", "2", "3"));
  EXPECT_THAT(warnings, ElementsAre(mentions("title above line 14")));
}

TEST_F(TableLayout, YearsAloneAreAHeaderUnlessMoreYearsFollow) {
  EXPECT_THAT(read("1990,1995\n0.1,0.2\n").names(), ElementsAre("1990", "1995"));
  EXPECT_THAT(test::refusal([&] { read("1990,1995\n1995,2000\n"); }), mentions("header"));
}

TEST_F(TableLayout, ATitleAsWideAsTheTableIsStillATitle) {
  for (const char* title : {"Prevalence, Aland\n\n", "# by year, rounded\n", "Prevalence (%)\n"}) {
    const Table table = read(title + std::string("year,prevalence\n1990,1\n1991,2\n"),
                             {.required = {"prevalence"}});
    EXPECT_THAT(table.numbers("prevalence"), ElementsAre(1, 2)) << title;
  }
}

TEST_F(TableLayout, ATitleWithGapsIsNoHeader) {
  EXPECT_THAT(read("Clinic,,draft\nby month,,\nsite,n,pos\nA,9,1\n").names(),
              ElementsAre("site", "n", "pos"));
}

TEST_F(TableLayout, GroupsAboveTheHeaderTellRepeatedNamesApart) {
  for (const char* top : {"Region,Men,,Women,\n,", ",Men,Men,Women,Women\nRegion,"}) {
    EXPECT_THAT(read(top + std::string("n,pos,n,pos\nA,9,1,8,2\n")).names(),
                ElementsAre("Region", "Men n", "Men pos", "Women n", "Women pos"));
  }
  EXPECT_THAT(read(",a,b\nx,NA,NA\ny,1,2\n").names(), ElementsAre("column 1", "a", "b"));
}

TEST_F(TableLayout, UnitsJoinTheHeaderAndARepeatedHeaderIsSkipped) {
  const Table table = read("place,age,share\n,years,%\nA,20,5\nplace,age,share\nB,30,6\n");
  EXPECT_THAT(table.names(), ElementsAre("place", "age (years)", "share (%)"));
  EXPECT_THAT(table.columns[1].numbers, ElementsAre(20, 30));
  EXPECT_THAT(warnings, ElementsAre(mentions("line 2", "units"), mentions("line 4")));
  EXPECT_EQ(read("place,x,y\n,-,-\nA,1,2\n").rows(), 1);
}

TEST_F(TableLayout, NotesNeedNoBlankLineButARowWithoutNumbersIsData) {
  const std::string text = "place,kind,x\nA,town,1\nB,town,2\n";
  for (const char* note : {"Source: a survey, 2015\n", "* Fewer than 25 cases,,\n", "```\n",
                           "Figures are rounded to the nearest ten.,,\n"}) {
    EXPECT_EQ(read(text + note).rows(), 2) << note;
    EXPECT_THAT(warnings, ElementsAre(mentions("notes from line 4")));
  }
  for (const char* row :
       {"Democratic Republic of the Congo,,\n", "\nSource du Nil,small town,\n"}) {
    EXPECT_EQ(read(text + row).rows(), 3) << row;
    EXPECT_THAT(warnings, IsEmpty());
  }
}

TEST_F(TableLayout, AnExactNameIsNeverRefusedForTheLooseOnesBesideIt) {
  const std::string text = "x;x (old);x (old);Région\n1;1.234;2;007\n";
  const Table table = read(text, {.required = {"x", "region"}, .as_text = {"REGION"}});
  EXPECT_THAT(table.names(), ElementsAre("x", "Région"));
  EXPECT_EQ(table.columns[1].text(0), "007");
}

TEST_F(TableLayout, WholeIdsLoseAnEmptyDecimalAndDigitsMayBeFullWidth) {
  const Table table = read("id,label,x\n12.0,1.0,１２．５\n,2.0,3\n", {.as_text = {"id", "label"}});
  EXPECT_THAT(table.column("id").texts, ElementsAre("12", ""));
  EXPECT_THAT(table.column("label").texts, ElementsAre("1.0", "2.0"));
  EXPECT_THAT(table.numbers("x"), ElementsAre(12.5, 3));
}

TEST_F(TableLayout, DecimalCommasBetweenCommasSettleAPointWithAWarning) {
  EXPECT_THAT(read("w,income\n\"0,5\",1.200\n").numbers("income"), ElementsAre(1200));
  EXPECT_THAT(warnings, ElementsAre(mentions("1.200", "--decimal point")));
  warnings.clear();
  EXPECT_THAT(parse_table("id,days\na,732\nb,\"1,040\"\nc,120\n", "f", {.warnings = &warnings})
                  .numbers("days"),
              ElementsAre(732, 1040, 120));
  EXPECT_THAT(warnings, ElementsAre(mentions("1040", "--decimal comma")));
  EXPECT_THAT(read("w,income\n\"a, b\",1.200\n").numbers("income"), ElementsAre(1.2));
}

}  // namespace
}  // namespace epitie
