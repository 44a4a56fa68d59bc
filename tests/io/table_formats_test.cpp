#include <rapidcheck.h>

#include <numeric>

#include "core/random.hpp"
#include "core/text.hpp"
#include "io/results/csv_writer.hpp"
#include "io/tables/binary/archive.hpp"
#include "io/tables/dates.hpp"
#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/mutation.hpp"
#include "support/places.hpp"
#include "zipped.hpp"

namespace epitie {
namespace {

using test::Members;
using test::mentions;
using test::zipped;
using testing::ElementsAre;

std::string sample_path(const std::string& name) {
  return test::source_file("tests/io/samples/" + name);
}

/// Any bytes must give a rectangular table or an InputError.
void expect_table_or_refusal(const std::string& bytes) {
  test::refusal([&] {
    std::vector<std::string> warnings;
    const Table table = parse_table(
        bytes, "f", {.as_labels = {"answer"}, .limits = {.rows = 1000}, .warnings = &warnings});
    for (const Column& column : table.columns) EXPECT_EQ(column.size(), table.rows());
  });
}

TEST(TableFormats, EveryFormatGivesTheSameRows) {
  for (const char* name : {"people.dta", "people-stata10.dta", "people.sav", "people.sas7bdat",
                           "people.xpt", "people.xlsx", "people-1904.xlsx", "people.zip"}) {
    SCOPED_TRACE(name);
    const Table table = read_table(sample_path(name));
    EXPECT_THAT(table.names(), ElementsAre("id", "score", "seen", "town", "answer"));
    EXPECT_THAT(table.numbers("score"), ElementsAre(1.5, testing::IsNan(), -2.25));
    EXPECT_THAT(table.column("seen").texts, ElementsAre("2020-01-15", "1959-12-31", ""));
    EXPECT_THAT(table.numbers("answer"), ElementsAre(1, 6, 96));
    EXPECT_THAT(
        read_table(sample_path(name), {.required = {"ID"}, .as_text = {"id"}}).columns[0].texts,
        ElementsAre("007", "008", "009"));
    EXPECT_THAT(read_table(sample_path(name), {.required = {"answer"}}).numbers("answer"),
                ElementsAre(1, 6, 96));
  }
}

TEST(TableFormats, CodesThatShareALabelStayApart) {
  for (const char* name : {"people.dta", "people-stata10.dta", "people.sav"}) {
    const Table table = read_table(sample_path(name), {.as_labels = {"answer"}});
    EXPECT_THAT(table.column("answer").texts, ElementsAre("yes", "other (6)", "other (96)"));
    EXPECT_THAT(table.column("town").texts, ElementsAre("Zürich", "", "Lomé"));
  }
}

/// A sample with the first `from` replaced by as many other bytes.
std::string patched(const std::string& name, const std::string& from, const std::string& to) {
  std::string bytes = test::slurp(sample_path(name));
  return bytes.replace(bytes.find(from), from.size(), to);
}

TEST(TableFormats, AnEncodingThatTheFormatCannotStateIsNotAssumedSilently) {
  for (const char* name : {"people-stata10.dta", "people.xpt"}) {
    const std::string bytes = patched(name, "Lomé", "Lom\xE8s");
    std::vector<std::string> warnings;
    EXPECT_EQ(parse_table(bytes, "f", {.warnings = &warnings}).column("town").text(2), "Lomès");
    EXPECT_THAT(warnings, ElementsAre(mentions("windows-1252", "--encoding")));
    EXPECT_EQ(parse_table(bytes, "f", {.encoding = "windows-1250"}).column("town").text(2),
              "Lomčs");
    const std::string odd = patched(name, "Lomé", "Lom\x81s");
    EXPECT_THAT(test::refusal([&] { parse_table(odd, "f"); }), mentions("row 3", "town"));
    EXPECT_EQ(parse_table(odd, "f", {.required = {"score"}}).rows(), 3);
  }
}

TEST(TableFormats, SasFormatsSayWhetherADateCountsDaysOrSeconds) {
  const auto seen_as = [](const std::string& format) {
    return parse_table(patched("people.xpt", "DATE    ", format), "f").column("seen").text(0);
  };
  EXPECT_EQ(seen_as("WORDDATE"), "2020-01-15");
  EXPECT_EQ(seen_as("DATEAMPM"), "1960-01-01");
}

/// A workbook of one sheet, in which style 1 shows a date.
std::string workbook_of(const std::string& rows, const std::string& strings = "",
                        bool from_1904 = false) {
  return zipped(
      {{"xl/workbook.xml", fmt::format(R"(<workbook><workbookPr date1904="{}"/><sheets>)"
                                       R"(<sheet name="s" r:id="a"/></sheets></workbook>)",
                                       from_1904)},
       {"xl/_rels/workbook.xml.rels", R"(<links><link Id="a" Target="s.xml"/></links>)"},
       {"xl/styles.xml", R"(<s><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></s>)"},
       {"xl/sharedStrings.xml", "<sst>" + strings + "</sst>"},
       {"xl/s.xml", "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"}});
}

std::string text_cell(const std::string& text) {
  return R"(<c t="inlineStr"><is><t>)" + text + "</t></is></c>";
}

TEST(TableFormats, ASheetsNumbersKeepTheirValueBesideTextWithDecimalCommas) {
  const std::string bytes =
      workbook_of("<row>" + text_cell("id") + text_cell("x") +
                  "</row><row><c><v>7.0</v></c><c><v>1.234</v></c></row><row><c><v>8</v></c>" +
                  text_cell("0,5") + "</row>");
  for (const char mark : {'\0', ','}) {
    const Table table = parse_table(bytes, "f", {.as_text = {"id"}, .decimal = mark});
    EXPECT_THAT(table.numbers("x"), ElementsAre(1.234, 0.5));
    EXPECT_THAT(table.column("id").texts, ElementsAre("7", "8"));
  }
}

TEST(TableFormats, AnySheetComesBackWhereverItsCellsStand) {
  EXPECT_TRUE(rc::check([] {
    const bool from_1904 = *rc::gen::arbitrary<bool>();
    // The dates stand in column C, or far to the right of the others.
    const std::string far = *rc::gen::element<std::string>("C", "Z", "AA", "BC");
    std::string rows = fmt::format(R"(<row>{}{}<c r="{}1" t="str"><v>day</v></c></row>)",
                                   text_cell("word"), text_cell("x"), far);
    std::string strings;
    Table expected({"word", "x", "day"});
    for (int left = *rc::gen::inRange(1, 8); left > 0; --left) {
      const auto word = *rc::gen::container<std::string>(rc::gen::elementOf(std::string("a1 ,.&")));
      const std::string escaped = join(split(word, '&'), "&amp;");
      const double x = *rc::gen::inRange(-2'000'000, 2'000'000) / 1000.0;
      const bool has_x = *rc::gen::arbitrary<bool>();
      const int day = *rc::gen::inRange(-20'000, 30'000);
      const std::size_t line =
          (expected.lines.empty() ? 1 : expected.lines.back()) + *rc::gen::inRange(1, 4);
      strings += "<si><r><t>(" + escaped + "</t></r><r><t>)</t></r><rPh><t>no</t></rPh></si>";
      rows += fmt::format(R"(<row r="{}">)", line);
      rows += *rc::gen::arbitrary<bool>()
                  ? text_cell("(" + escaped + ")")
                  : fmt::format(R"(<c t="s"><v>{}</v></c>)", expected.rows());
      if (has_x) rows += fmt::format("<c><v>{:.17g}</v></c>", x);
      rows += fmt::format(R"(<c r="{}{}" s="1"><v>{}.75</v></c></row>)", far, line,
                          day + (from_1904 ? 24'107 : 25'569));
      expected.add_row({"(" + word + ")", has_x ? x : missing, iso_date(day)});
      expected.lines.push_back(line);
    }
    const Table table = parse_table(workbook_of(rows, strings, from_1904), "f",
                                    {.decimal = *rc::gen::element('\0', '.', ',')});
    RC_ASSERT(to_csv(table) == to_csv(expected));
    RC_ASSERT(table.lines == expected.lines);
  }));
}

TEST(TableFormats, ASheetIsChosenByName) {
  const Table table = read_table(sample_path("people.xlsx"), {.sheet = "visits"});
  EXPECT_EQ(table.column("done").text(0), "TRUE");
  EXPECT_EQ(table.numbers("visits")[0], 1.234);
  EXPECT_THAT(test::refusal([&] { table.numbers("twice"); }), mentions("line 3", "UNCALCULATED"));
  EXPECT_THAT(test::refusal([] { read_table(sample_path("people.xlsx"), {.sheet = "x"}); }),
              mentions("People, Visits"));
}

TEST(TableFormats, ArchivesAndStataFilesObeyTheLimits) {
  const std::string bomb = zipped({{"a.csv", std::string(1 << 20, '\n')}});
  EXPECT_THAT(test::refusal([&] { parse_table(bomb, "f", {.limits = {.bytes = 1 << 16}}); }),
              mentions("65536 bytes once unpacked"));
  EXPECT_THAT(test::refusal([] {
                parse_table(zipped({{"a.csv", "a"}, {"b.dta", "b"}}), "f");
              }),
              mentions("a.csv, b.dta"));
  EXPECT_THAT(test::refusal([] { read_table(sample_path("people.dta"), {.limits = {.rows = 2}}); }),
              mentions("2 rows"));
}

TEST(TableFormats, TheDhsRecodeReadsAsInR) {
  SKIP_WITHOUT_SHARED_DATA("surveys");
  const Table men = read_table(test::shared_data("surveys/ZZMR61FL.DTA"), {.as_labels = {"mv501"}});
  EXPECT_EQ(men.rows(), 3621);
  EXPECT_EQ(men.columns.size(), 526);
  const std::vector<double>& weights = men.numbers("mv005");
  EXPECT_EQ(std::accumulate(weights.begin(), weights.end(), 0.0), 3620999818);
  EXPECT_THAT(men.column("mv501").texts, testing::Contains("married"));
}

TEST(TableFuzz, DamagedTextIsReadOrRefused) {
  Random random(1, 1, "text");
  for (const std::string seed : {"Title\nid,\"a b\",c\n1,\"x\"\"y\",2.5\n2,NA,\"1,200\"\n",
                                 "sep=;\r\na;b\r\n1,5;12%\r\n\r\nA note\r\n"}) {
    for (int round = 0; round < 2000; ++round) expect_table_or_refusal(test::mutated(seed, random));
  }
}

TEST(TableFuzz, DamagedWorkbooksAreReadOrRefused) {
  Random random(1, 1, "workbook");
  const std::string bytes = test::slurp(sample_path("people-1904.xlsx"));
  const ReadOptions options;
  const tables::Request request{"f", options};
  const tables::Archive archive(bytes, request);
  Members whole;
  for (const char* name : {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml",
                           "xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"}) {
    whole[name] = archive.read(name);
  }
  for (int round = 0; round < 30; ++round) {
    expect_table_or_refusal(test::mutated(bytes, random));
    for (const auto& [name, text] : whole) {
      Members damaged = whole;
      damaged[name] = test::mutated(text, random);
      expect_table_or_refusal(zipped(damaged));
    }
  }
}

TEST(TableFuzz, CutOffStatisticsFilesAreReadOrRefused) {
  for (const char* name : {"people.dta", "people.sav", "people.xpt", "people.sas7bdat"}) {
    const std::string bytes = test::slurp(sample_path(name));
    for (std::size_t part = 1; part < 100; ++part) {
      expect_table_or_refusal(bytes.substr(0, bytes.size() * part / 100));
    }
  }
}

}  // namespace
}  // namespace epitie
