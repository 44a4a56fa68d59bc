#include "io/tables/labels.hpp"

#include "support/errors.hpp"

namespace epitie {
namespace {

bool says_male(const std::string& name, const Cell& cell, SexCodes codes = SexCodes::refused) {
  Table table({name});
  table.add_row({cell});
  return reads_as_male(table, table.columns[0], 0, codes);
}

TEST(SexLabels, AreReadAlikeInEverySpelling) {
  for (const char* label : {"M", "male", "Males", "MAN", "men"})
    EXPECT_TRUE(says_male("sex", label)) << label;
  for (const char* label : {"f", "Female", "females", "woman", "Women"})
    EXPECT_FALSE(says_male("sex", label)) << label;
  EXPECT_TRUE(says_male("Male", 1.0));
  EXPECT_FALSE(says_male("male", "no"));
}

TEST(SexLabels, ThatCouldMeanEitherAreRefused) {
  EXPECT_TRUE(says_male("sex", 1.0, SexCodes::one_for_men));
  EXPECT_FALSE(says_male("sex", 2.0, SexCodes::one_for_men));
  EXPECT_THAT(test::refusal([] { says_male("sex", 1.0, SexCodes::refused); }),
              test::mentions("\"1\"", "male or female"));
  EXPECT_THAT(test::refusal([] { says_male("sex", 0.0, SexCodes::one_for_men); }),
              test::mentions("name it \"male\""));
  EXPECT_THAT(test::refusal([] { says_male("sex", "both"); }), test::mentions("\"both\""));
  EXPECT_THAT(test::refusal([] { says_male("male", 2.0); }), test::mentions("1 or 0"));
}

}  // namespace
}  // namespace epitie
