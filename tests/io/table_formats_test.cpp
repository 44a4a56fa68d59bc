#include <zip.h>

#include <map>
#include <numeric>

#include "core/random.hpp"
#include "io/table_reader.hpp"
#include "io/tables/archive.hpp"
#include "support/errors.hpp"
#include "support/mutation.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

using test::mentions;
using testing::ElementsAre;

std::string sample_path(const std::string& name) {
  return test::source_file("tests/io/samples/" + name);
}

using Members = std::map<std::string, std::string>;

std::string zipped(const Members& members) {
  const test::Scratch scratch;
  zip_t* archive = zip_open(scratch.path("a.zip").c_str(), ZIP_CREATE, nullptr);
  for (const auto& [name, bytes] : members) {
    zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0),
                 0);
  }
  zip_close(archive);
  return test::slurp(scratch.path("a.zip"));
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
  }
}

TEST(TableFormats, CodesThatShareALabelStayApart) {
  for (const char* name : {"people.dta", "people.sav"}) {
    const Table table = read_table(sample_path(name), {.as_labels = {"answer"}});
    EXPECT_THAT(table.column("answer").texts, ElementsAre("yes", "other (6)", "other (96)"));
    EXPECT_THAT(table.column("town").texts, ElementsAre("Zürich", "", "Lomé"));
  }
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
  SKIP_WITHOUT_SHARED_DATA();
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
