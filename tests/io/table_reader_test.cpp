#include "io/tables/table_reader.hpp"

#include <rapidcheck.h>

#include <cmath>

#include "core/text.hpp"
#include "support/errors.hpp"

namespace epitie {
namespace {

using test::mentions;
using testing::ElementsAre;

std::string reading_fault(const std::string& text, const ReadOptions& options = {}) {
  return test::refusal([&] { parse_table(text, "f.csv", options); });
}

std::string as_utf16(const std::string& ascii, bool little) {
  std::string bytes;
  for (const char letter : ascii) bytes += little ? std::string{letter, 0} : std::string{0, letter};
  return bytes;
}

TEST(TableReader, OneTableReadsTheSameHoweverItWasSaved) {
  const std::string plain = "name,size\nab,1.5\ncd,1200\n";
  for (const std::string& text : {
           plain,
           "\xEF\xBB\xBF" + plain,
           "\xFF\xFE" + as_utf16(plain, true),
           "\xFE\xFF" + as_utf16(plain, false),
           as_utf16(plain, true),
           std::string("NAME;Size\r\nab;1,5\r\ncd;1.200\r\n"),
           std::string("name\tsize\rab\t1.5\rcd\t1,200"),
           std::string("sep=|\nname|size\nab|150%\ncd|1 200\n"),
           std::string("Sizes in 2020,\n,\nname,size\nab,1.5\n\n,\ncd,1.2e3\n"),
           std::string(" name , size ,\n \"ab\" ,\u00A0+1.5,\ncd,\"1,200.0\",\n"),
           plain + "\nSource: a survey\n",
           plain + "Total,1201.5\n",
       }) {
    const Table table = parse_table(text, "f.csv");
    EXPECT_EQ(table.columns.size(), 2) << text;
    EXPECT_THAT(table.column("name").texts, ElementsAre("ab", "cd")) << text;
    EXPECT_THAT(table.numbers("size"), ElementsAre(1.5, 1200)) << text;
  }
}

TEST(TableReader, SpellingsOfMissingLeaveAColumnNumeric) {
  for (const std::string mark :
       {"", "NA", "n/a", "#N/A", "NaN", "NULL", ".", ".a", "-", "Unknown"}) {
    const Table table = parse_table("a,b\n1," + mark + "\n2,3\n", "f.csv");
    EXPECT_THAT(table.numbers("b"), ElementsAre(testing::IsNan(), 3)) << mark;
  }
  EXPECT_THAT(parse_table("a\nnone\nsome\nNA\n", "f").columns[0].texts,
              ElementsAre("none", "some", ""));
}

TEST(TableReader, IdsKeepTheirDigits) {
  const Table table = parse_table("id,long\n007,12345678901234567891\n", "f", {.as_text = {"ID"}});
  EXPECT_EQ(table.column("id").text(0), "007");
  EXPECT_EQ(table.column("long").text(0), "12345678901234567891");
}

TEST(TableReader, ADoubtfulDecimalMarkIsRefusedUntilSomethingSettlesIt) {
  EXPECT_THAT(reading_fault("a;b\nx;1.234\n"), mentions("line 2", "1.234 or 1234", "--decimal"));
  EXPECT_THAT(reading_fault("a,b\nx,\"1,234\"\n"), mentions("1234 or 1.234"));
  EXPECT_EQ(parse_table("a;b\nx;1.234\n", "f", {.decimal = '.'}).numbers("b")[0], 1.234);
  EXPECT_EQ(parse_table("a;b\n0,5;1.234\n", "f").numbers("b")[0], 1234);
  EXPECT_EQ(parse_table("a;b\n0.5;1.234\n", "f").numbers("b")[0], 1.234);
  EXPECT_THAT(parse_table("a\n1,5\n2\n", "f").numbers("a"), ElementsAre(1.5, 2));
}

TEST(TableReader, ACodePageIsNeverAssumedSilently) {
  const std::string text = "town\nLom\xE9\n";
  EXPECT_THAT(reading_fault(text), mentions("not UTF-8", "Lomé"));
  std::vector<std::string> warnings;
  EXPECT_EQ(parse_table(text, "f", {.warnings = &warnings}).columns[0].texts[0], "Lomé");
  EXPECT_THAT(warnings, ElementsAre(mentions("windows-1252", "--encoding")));
  EXPECT_EQ(parse_table(text, "f", {.encoding = "windows-1251"}).columns[0].texts[0], "Lomй");
  EXPECT_THAT(reading_fault(text, {.encoding = "utf-8"}), mentions("line 2"));
}

TEST(TableReader, RowsKnowTheirLines) {
  const Table table = parse_table("Title\n\na,b\n\"x\ny\",1\n\n5'11\",z\n", "f.csv");
  EXPECT_THAT(table.column("a").texts, ElementsAre("x\ny", "5'11\""));
  EXPECT_THAT(test::refusal([&] { table.numbers("b"); }), mentions("f.csv, line 7", "\"z\""));
}

TEST(TableReader, BrokenFilesAreRefusedWithTheCause) {
  EXPECT_THAT(reading_fault(" \n"), mentions("empty"));
  EXPECT_THAT(reading_fault("1,2\n3,4\n"), mentions("line 1", "header"));
  EXPECT_THAT(reading_fault("a,b\n1,2\n3\n"), mentions("line 3", "number 1, not the 2"));
  EXPECT_THAT(reading_fault("a,b\n1,2,3\n"), mentions("line 2", "number 3, not the 2"));
  EXPECT_THAT(reading_fault("a,b\n\"x,2\ny,3\n"), mentions("line 2", "quote"));
  EXPECT_THAT(reading_fault("a,a\n1,2\n"), mentions("two columns named \"a\""));
  EXPECT_THAT(reading_fault("\xD0\xCF\x11\xE0..."), mentions("Excel", ".xlsx"));
}

TEST(TableReader, AMissingColumnListsAllThoseFound) {
  EXPECT_THAT(reading_fault("a,b,c\n1,2,3\n", {.required = {"a", "z"}}),
              mentions("\"z\"", "a, b, c"));
  EXPECT_THAT(
      parse_table("a,b,c\n1,2,3\n", "f", {.required = {"C"}, .optional = {"a", "z"}}).names(),
      ElementsAre("a", "c"));
}

TEST(TableReader, ALimitStopsTheReadingBeforeTheEnd) {
  std::string text = "a,b\n";
  for (int row = 0; row < 500; ++row) text += "1,2\n";
  EXPECT_EQ(reading_fault(text, {.limits = {.rows = 500}}), "accepted");
  EXPECT_THAT(reading_fault(text, {.limits = {.rows = 499}}), mentions("499 rows"));
  text += "\"a fault that is never reached";
  EXPECT_THAT(reading_fault(text, {.limits = {.rows = 300}}), mentions("300 rows"));
  EXPECT_THAT(reading_fault(text, {.limits = {.columns = 1}}), mentions("1 columns"));
  EXPECT_THAT(reading_fault(text, {.limits = {.cells = 600}}), mentions("600 cells"));
}

TEST(TableReader, AnyQuotedTextAndNumberComeBack) {
  EXPECT_TRUE(rc::check([] {
    const char separator = *rc::gen::element(',', ';', '\t');
    const auto words = *rc::gen::nonEmpty(rc::gen::container<std::vector<std::string>>(
        rc::gen::container<std::string>(rc::gen::elementOf(std::string("a1 ,;\t\"\n'.")))));
    std::string text = fmt::format("word{}number\n", separator);
    Table expected({"word", "number"});
    for (const std::string& word : words) {
      const double number = *rc::gen::arbitrary<double>();
      std::string digits = fmt::format("{:.16e}", number);
      if (separator == ';') digits[digits.find('.')] = ',';
      text += fmt::format("\"<{}>\"{}{}\n", join(split(word, '"'), "\"\""), separator, digits);
      expected.add_row({"<" + word + ">", number});
    }
    const Table table = parse_table(text, "f");
    RC_ASSERT(table.column("word").texts == expected.columns[0].texts);
    RC_ASSERT(table.numbers("number") == expected.columns[1].numbers);
  }));
}

}  // namespace
}  // namespace epitie
