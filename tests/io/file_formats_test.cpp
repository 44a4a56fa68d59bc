#include <readstat.h>
#include <zlib.h>

#include <cmath>

#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"
#include "zipped.hpp"

namespace epitie {
namespace {

using namespace std::string_literals;
using test::mentions;
using test::zipped;
using testing::ElementsAre;
using testing::IsEmpty;

class FileFormats : public testing::Test {
 protected:
  Table read(const std::string& bytes, ReadOptions options = {}) {
    warnings.clear();
    options.warnings = &warnings;
    return parse_table(bytes, "f", options);
  }
  std::string fault(const std::string& bytes, const ReadOptions& options = {}) {
    return test::refusal([&] { read(bytes, options); });
  }
  std::vector<std::string> warnings;
};

std::string gzipped(const std::string& bytes) {
  const test::Scratch scratch;
  gzFile file = gzopen(scratch.path("a.gz").c_str(), "wb");
  gzwrite(file, bytes.data(), bytes.size());
  gzclose(file);
  return test::slurp(scratch.path("a.gz"));
}

TEST_F(FileFormats, GzipIsUnpackedWholeOrRefused) {
  const std::string packed = gzipped("a,x\nA,1\nB,") + gzipped("2\n");
  EXPECT_THAT(read(packed).numbers("x"), ElementsAre(1, 2));
  EXPECT_EQ(read(packed + std::string(9, '\0')).rows(), 2);
  EXPECT_EQ(read(gzipped(test::slurp(test::source_file("tests/io/samples/people.dta")))).rows(), 3);
  EXPECT_THAT(fault(packed.substr(0, packed.size() - 3)), mentions("gzip", "cut short"));
  EXPECT_THAT(fault(packed + "more"), mentions("gzip", "damaged"));
  EXPECT_THAT(fault(gzipped(std::string(1 << 20, '\n')), {.limits = {.bytes = 1 << 16}}),
              mentions("65536 bytes once unpacked"));
}

TEST_F(FileFormats, AFormatThatIsNotReadIsNamed) {
  const std::vector<std::pair<std::string, std::string>> files{
      {std::string(40, ' ') + "ASCII SPSS PORT FILE\r\n", ".por"},
      {"BZh91AY&SY\x01", "bzip2"},
      {"\xFD\x37zXZ\0"s, "xz"},
      {"\x28\xB5\x2F\xFD", "zstd"},
      {"7z\xBC\xAF\x27\x1C", "7z"},
      {"Rar!\x1A\x07", "RAR"},
      {"PAR1\x15\x04", "Parquet"},
      {gzipped("X\n\0\0\0\3"s), "RDS"},
      {gzipped("RDX3\nX\n"), "RData"},
      {"%PDF-1.7\n", "PDF"},
      {zipped({{"mimetype", "x"}, {"content.xml", "<a/>"}}), ".ods"},
      {"\xEF\xBB\xBF\n<!DOCTYPE html>\n<html>", "HTML"},
      {"[\n {\"a\": 1}]", "JSON"},
      {zipped({{"ZZIR61FL.DAT", "1"}, {"ZZIR61FL.DCT", "d"}}), "Stata zip"}};
  for (const auto& [bytes, name] : files) EXPECT_THAT(fault(bytes), mentions(name));
  EXPECT_EQ(read("[id],<5\nPAR1,2\n").rows(), 1);
}

TEST_F(FileFormats, TheWorldBanksZipGivesItsTableAndNotItsMetadata) {
  const Table table = read(zipped({{"API_X_DS2_en_csv_v2.csv", "a,2000,2001\nA,1,2\n"},
                                   {"Metadata_Country_API_X.csv", "b\nB\n"},
                                   {"Metadata_Indicator_API_X.csv", "c\nC\n"}}));
  EXPECT_THAT(table.names(), ElementsAre("a", "2000", "2001"));
}

/// Cells are parted by '|'; "n:1" is a stored number, and "n3:1" one in style 3.
std::string sheet_rows(const std::vector<std::string>& rows) {
  std::string xml;
  for (const std::string& row : rows) {
    xml += "<x:row>";
    for (std::size_t at = 0; at <= row.size();) {
      const std::string cell = row.substr(at, row.find('|', at) - at);
      const std::size_t colon = cell.find(':');
      xml += cell.starts_with('n') && colon < 4
                 ? fmt::format(R"(<x:c s="0{}"><x:v>{}</x:v></x:c>)", cell.substr(1, colon - 1),
                               cell.substr(colon + 1))
                 : fmt::format(R"(<x:c t="inlineStr"><x:is><x:t>{}</x:t></x:is></x:c>)", cell);
      at += cell.size() + 1;
    }
    xml += "</x:row>\n";
  }
  return xml;
}

/// A workbook that has no folder xl. Each style below 100 has the built-in format of its number.
std::string book_of(const std::vector<std::string>& rows,
                    const std::vector<std::string>& merges = {}) {
  std::string styles = R"(<s><numFmts><numFmt numFmtId="99" formatCode="mmm"/></numFmts><cellXfs>)";
  for (int id = 0; id < 100; ++id) styles += fmt::format(R"(<xf numFmtId="{}"/>)", id);
  std::string merged;
  for (const std::string& range : merges)
    merged += fmt::format(R"(<x:mergeCell ref="{}"/>)", range);
  return zipped(
      {{"_rels/.rels", R"(<r><l Type="a/officeDocument" Target="/b/book.xml"/></r>)"},
       {"b/book.xml", R"(<workbook><sheets><sheet name="Data" r:id="a"/>)"
                      R"(<sheet name="Series - Metadata" r:id="m"/></sheets></workbook>)"},
       {"b/_rels/book.xml.rels",
        R"(<r><l Id="a" Target="../s.xml"/><l Type="a/styles" Target="look.xml"/></r>)"},
       {"b/look.xml", styles + "</cellXfs></s>"},
       {"s.xml", fmt::format("<x:worksheet><x:sheetData>{}</x:sheetData><x:mergeCells>{}"
                             "</x:mergeCells></x:worksheet>",
                             sheet_rows(rows), merged)}});
}

TEST_F(FileFormats, AWorkbookIsFoundThroughItsLinksAndReadInPieces) {
  std::vector<std::string> rows{"place|x"};
  for (int row = 0; row < 4000; ++row) rows.push_back(fmt::format("p{0}|n:{0}", row));
  rows[2000] = "<![CDATA[</x:row>]]>|n:1999";
  const Table table = read(book_of(rows));
  ASSERT_EQ(table.rows(), 4000);
  for (int row = 0; row < 4000; ++row) ASSERT_EQ(table.numbers("x")[row], row);
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(FileFormats, PlainRowsAndParsedRowsReadAlike) {
  std::string rows =
      R"(<row><c t="s"><v>0</v></c><c r="C1" t="str"><v>x</v></c><c t="s"><v>1</v></c></row>)";
  for (int line = 2; line < 6000; line += 2) {
    rows += fmt::format(
        R"(<row r="{0}" spans="1:4"><c r="A{0}" t="inlineStr"><is><t>p{1}{0}</t></is></c><c s="1"/>)"
        R"(<c r="C{0}"><v>{0}.50</v></c><c s="1" t="n"><v>45000</v></c></row><row r="{2}"/>)",
        line, line == 3000 ? "&amp;" : "_x0026_", line + 1);
  }
  const Table table = read(zipped(
      {{"xl/workbook.xml", R"(<workbook><sheets><sheet name="Read me" r:id="b"/>)"
                           R"(<sheet name="s" r:id="a"/></sheets></workbook>)"},
       {"xl/_rels/workbook.xml.rels", R"(<links><link Id="a" Target="s.xml"/></links>)"},
       {"xl/styles.xml", R"(<s><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></s>)"},
       {"xl/sharedStrings.xml", "<sst><si><t>place</t></si><si><t>day</t></si></sst>"},
       {"xl/s.xml", "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"}}));
  EXPECT_THAT(warnings, ElementsAre(mentions("read the sheet \"s\"")));
  ASSERT_EQ(table.rows(), 2999);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::size_t line = 2 * row + 2;
    ASSERT_EQ(table.lines[row], line);
    ASSERT_EQ(table.column("place").text(row), fmt::format("p&{}", line));
    ASSERT_EQ(table.numbers("x")[row], line + 0.5);
    ASSERT_EQ(table.column("day").text(row), "2023-03-15");
  }
}

TEST_F(FileFormats, ASheetsTextTakesItsDecimalMarkFromAnotherColumn) {
  EXPECT_THAT(read(book_of({"w|income", "0,5|1.200", "1,25|950"})).numbers("income"),
              ElementsAre(1200, 950));
  EXPECT_THAT(read(book_of({"w|income", "n:0.5|1.200"})).numbers("income"), ElementsAre(1.2));
}

TEST_F(FileFormats, MergedCellsAreFilledButMergedTitlesAndNotesAreNotData) {
  const Table table = read(
      book_of({"Tests by site", "Region|Men||Women", "|n|pos|n|pos", "N|n:1|n:0|n:1|n:0",
               "|n:2|n:0|n:1|n:0", "Lakeside", "S|n:3|n:0|n:1|n:0", "|n:4|n:0|n:1|n:0", "Rounded"},
              {"A1:E1", "A2:A3", "B2:C2", "D2:E2", "A4:A5", "A6:E6", "A7:A8", "A9:E9"}));
  EXPECT_THAT(table.names(), ElementsAre("Region", "Men n", "Men pos", "Women n", "Women pos"));
  EXPECT_THAT(table.column("Region").texts, ElementsAre("N", "N", "S", "S"));
  EXPECT_THAT(warnings, ElementsAre(mentions("title"), mentions("lines 6 and 9")));
}

TEST_F(FileFormats, AMergedNumberIsNotRepeatedInSilence) {
  const std::string book = book_of({"site|people|x", "a|n:500|n:1", "b||n:2"}, {"B2:B3"});
  EXPECT_THAT(read(book).numbers("people"), ElementsAre(500, 500));
  EXPECT_THAT(warnings, ElementsAre(mentions("merged", "people", "line 2")));
  read(book, {.required = {"x"}});
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(FileFormats, ASheetsEscapesAreUndone) {
  const Table table = read(book_of(
      {"a", "Site_x0020_1_x000D_", "_x005F_x0041_", "_x00E9__xD83D__xDE00_", "max_x_x12G4_"}));
  EXPECT_THAT(table.columns[0].texts,
              ElementsAre("Site 1", "_x0041_", "é\U0001F600", "max_x_x12G4_"));
}

TEST_F(FileFormats, EveryBuiltInFormatOfADateGivesADate) {
  std::vector<std::string> rows{"day"};
  for (int id = 0; id < 100; ++id) rows.push_back(fmt::format("n{}:45000", id));
  const Table table = read(book_of(rows));
  for (int id = 0; id < 100; ++id) {
    const bool is_date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || id == 99 ||
                         (id >= 45 && id <= 47) || (id >= 50 && id <= 58) || (id >= 71 && id <= 81);
    EXPECT_EQ(table.columns[0].text(id) == "2023-03-15", is_date) << id;
  }
  EXPECT_THAT(read(book_of({"a", "n14:59", "n14:61", "n20:0.5"})).columns[0].texts,
              ElementsAre("1900-02-28", "1900-03-01", "12:00:00"));
}

TEST_F(FileFormats, ASheetsPercentagesKeepTheirValueAndShowTheirSignAsText) {
  const std::string book = book_of({"p", "n9:0.07", "n10:-0.00125", "n9:2", "n9:0"});
  EXPECT_THAT(read(book).numbers("p"), ElementsAre(0.07, -0.00125, 2, 0));
  EXPECT_THAT(read(book, {.as_text = {"p"}}).columns[0].texts,
              ElementsAre("7%", "-0.125%", "200%", "0%"));
}

/// Columns of text, or of numbers with labels, as Stata 14 or SPSS stores them.
std::string stat_file_of(const std::vector<Column>& columns, bool spss) {
  std::string bytes;
  readstat_writer_t* writer = readstat_writer_init();
  readstat_set_data_writer(writer, [](const void* data, std::size_t size, void* to) {
    static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
    return static_cast<ssize_t>(size);
  });
  std::vector<readstat_variable_t*> variables;
  for (const Column& column : columns) {
    variables.push_back(
        readstat_add_variable(writer, column.name.c_str(),
                              column.is_text ? READSTAT_TYPE_STRING : READSTAT_TYPE_DOUBLE, 16));
    if (column.labels.empty()) continue;
    readstat_label_set_t* set = readstat_add_label_set(
        writer, spss ? READSTAT_TYPE_DOUBLE : READSTAT_TYPE_INT32, column.name.c_str());
    for (const auto& [code, label] : column.labels) {
      spss ? readstat_label_double_value(set, code, label.c_str())
           : readstat_label_int32_value(set, static_cast<int>(code), label.c_str());
    }
    readstat_variable_set_label_set(variables.back(), set);
  }
  if (!spss) readstat_writer_set_file_format_version(writer, 118);
  (spss ? readstat_begin_writing_sav : readstat_begin_writing_dta)(writer, &bytes,
                                                                   columns[0].size());
  for (std::size_t row = 0; row < columns[0].size(); ++row) {
    readstat_begin_row(writer);
    for (std::size_t i = 0; i < columns.size(); ++i) {
      columns[i].is_text
          ? readstat_insert_string_value(writer, variables[i], columns[i].texts[row].c_str())
          : readstat_insert_double_value(writer, variables[i], columns[i].numbers[row]);
    }
    readstat_end_row(writer);
  }
  readstat_end_writing(writer);
  readstat_writer_free(writer);
  return bytes;
}

TEST_F(FileFormats, AStrayByteIsDecodedWithAWarningOnlyWhereItIsUsed) {
  for (const bool spss : {false, true}) {
    SCOPED_TRACE(spss);
    std::string bytes = stat_file_of(
        {{.name = "band", .numbers = {1, 2}, .labels = {{1, "15\x96Z"}, {2, "âgé"}, {3, "\x81"}}},
         {.name = "town", .is_text = true, .texts = {"Lom\xE9 Sud", "Zürich"}},
         {.name = "rQgion", .numbers = {1, 2}}},
        spss);
    EXPECT_THAT(read(bytes, {.required = {"band"}, .as_labels = {"band"}}).columns[0].texts,
                ElementsAre("15–Z", "âgé"));
    EXPECT_THAT(warnings, ElementsAre(mentions("15–Z", "--encoding")));
    EXPECT_THAT(read(bytes).column("town").texts, ElementsAre("Lomé Sud", "Zürich"));
    EXPECT_THAT(warnings, ElementsAre(mentions("Lomé")));
    EXPECT_EQ(read(bytes, {.optional = {"band", "rQgion"}}).rows(), 2);
    EXPECT_THAT(warnings, IsEmpty());
    bytes[bytes.find("rQgion") + 1] = '\xE9';
    EXPECT_THAT(read(bytes, {.required = {"région"}}).names(), ElementsAre("région"));
    EXPECT_THAT(warnings, ElementsAre(mentions("région")));
  }
  EXPECT_EQ(read(book_of({"a", "15\x96Z"})).columns[0].text(0), "15–Z");
}

TEST_F(FileFormats, ATotalIsFoundInAVariableThatWasNotAskedFor) {
  for (const int rows : {3, 9000}) {
    Column x{.name = "x", .numbers = {2.0 * rows}};
    Column site{.name = "site", .is_text = true, .texts = {"Total"}};
    Column code{.name = "code", .numbers = {0}, .labels = {{0, "Total"}}};
    for (int row = 1; row <= rows; ++row) {
      x.push(2.0);
      site.push(fmt::format("s{}", row));
      code.push(1.0 * row);
    }
    for (const Column& marker : {site, code}) {
      const Table table = read(stat_file_of({marker, x}, rows == 3), {.required = {"x"}});
      EXPECT_THAT(table.names(), ElementsAre("x"));
      EXPECT_EQ(table.rows(), rows) << marker.name;
      EXPECT_THAT(warnings, ElementsAre(mentions("row 1")));
    }
  }
}

TEST_F(FileFormats, AnOptionThatDoesNothingIsReported) {
  read(book_of({"a", "b"}), {.encoding = "latin1"});
  EXPECT_THAT(warnings, ElementsAre(mentions("encoding", "unused")));
  read("\xEF\xBB\xBFx\n1\n", {.encoding = "latin1"});
  EXPECT_THAT(warnings, ElementsAre(mentions("latin1", "unused")));
  read(stat_file_of({{.name = "x", .numbers = {1}}}, false), {.decimal = ','});
  EXPECT_THAT(warnings, ElementsAre(mentions("decimal", "unused")));
}

TEST_F(FileFormats, AWideFileIsRefusedInAFewLines) {
  std::string header = "v0";
  std::string row = "0";
  for (int i = 1; i < 5000; ++i) {
    header += fmt::format(",v{}", i);
    row += ",1";
  }
  const std::string text = fmt::format("{}\n{}\n", header, row);
  EXPECT_EQ(read(text).columns.size(), 5000);
  const std::string message = fault(text, {.required = {"age"}});
  EXPECT_THAT(message, mentions("\"age\"", "more"));
  EXPECT_LT(message.size(), 600);
}

}  // namespace
}  // namespace epitie
