#include "io/tables/dates.hpp"

#include <rapidcheck.h>

#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/mutation.hpp"

namespace epitie {
namespace {

TEST(Dates, CommonFormsAgree) {
  for (const char* text :
       {"2024-02-01", "2024/2/1", "20240201", "1.2.2024", "01feb2024", "01-Feb-24",
        "1st February 2024", "Feb 1, 2024", "2024-02-01T10:30:00Z", "2024-02-01 9:05"}) {
    EXPECT_EQ(parse_date(text, DateOrder::unknown), 19754) << text;
  }
  EXPECT_EQ(parse_date("Feb 2024", DateOrder::unknown), 19768);
  for (const char* text : {"2023-02-29", "2024-13-01", "soon", "45323", "01/02/2024", ""}) {
    EXPECT_EQ(parse_date(text, DateOrder::unknown), std::nullopt) << text;
  }
}

TEST(Dates, AColumnMustShowWhetherTheDayComesFirst) {
  const auto first = [](const std::string& cells, DateOrder order = DateOrder::unknown) {
    return iso_date(read_dates(parse_table("on\n" + cells, "f"), "on", order)[0]);
  };
  EXPECT_EQ(first("01/02/2024\n25/12/2024\n"), "2024-02-01");
  EXPECT_EQ(first("01/02/2024\n12/25/2024\n"), "2024-01-02");
  EXPECT_EQ(first("01/02/2024\n", DateOrder::month_first), "2024-01-02");
  EXPECT_THAT(test::refusal([&] { first("01/02/2024\n"); }), test::mentions("line 2", "--dates"));
  EXPECT_THAT(test::refusal([&] { first("25/12/2024\n12/25/2024\n"); }), test::mentions("line 3"));
}

TEST(Dates, EveryDayReadsBack) {
  EXPECT_TRUE(rc::check([] {
    const double day = *rc::gen::inRange(-700'000, 2'900'000);
    RC_ASSERT(parse_date(iso_date(day), DateOrder::unknown).value_or(missing) == day);
  }));
}

TEST(Dates, DamagedTextIsAWholeDayOrNothing) {
  Random random(1, 1, "dates");
  for (int round = 0; round < 5000; ++round) {
    const std::string text =
        test::mutated(round % 2 == 0 ? "2024-02-01 10:30" : "1 Feb 2024", random);
    const std::optional<double> day = parse_date(text, DateOrder::day_first);
    if (!day || iso_date(*day).empty()) continue;
    EXPECT_EQ(parse_date(iso_date(*day), DateOrder::unknown), day) << text;
  }
}

TEST(Dates, MonthsMayBeFrenchOrPortuguese) {
  for (const char* text : {"1er février 2024", "1 févr. 2024", "1 de Fevereiro de 2024"}) {
    EXPECT_EQ(parse_date(text, DateOrder::unknown), 19754) << text;
  }
  EXPECT_EQ(parse_date("1 jui 2024", DateOrder::unknown), std::nullopt);
}

}  // namespace
}  // namespace epitie
