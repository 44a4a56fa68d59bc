#include "reproduce/reproduce.hpp"

#include "support/errors.hpp"

namespace epitie::reproduce {
namespace {

TEST(Verdicts, FollowFromTheToleranceAndTheMonteCarloError) {
  EXPECT_EQ(verdict(10, 10.9, 0.5, 0.25, "why"), "agrees");
  EXPECT_EQ(verdict(10, 8.9, 0.5, 0.25, "why"), "differs: why");
  EXPECT_EQ(verdict(10, 11, 0.5, 0, ""), "differs: no reason is known");
  EXPECT_THAT(verdict(10, missing, 0.5, 0, "why"), testing::StartsWith("differs"));
}

TEST(Reproduction, OfTheHomophilyPaperFindsItsUnattainableGain) {
  const Results results = compare_with_published("delva", false, {});
  const Table& comparison = results.tables.at("comparison");
  ASSERT_EQ(comparison.rows(), 9U);
  for (std::size_t row = 0; row < comparison.rows(); ++row) {
    if (comparison.numbers("published")[row] != 1.1) continue;
    EXPECT_THAT(comparison.column("verdict").text(row), test::mentions("differs", "1 / 0.96"));
  }
  EXPECT_EQ(comparison.column("verdict").text(0), "agrees");
}

TEST(Reproduction, OfAnUnknownStudyListsTheFive) {
  EXPECT_THAT(test::refusal([] { compare_with_published("nobody", true, {}); }),
              test::mentions("nobody", "jenness-2015", "delva-2016"));
  EXPECT_EQ(study_names().size(), 5U);
}

TEST(SlowReproduction, ExplainsEveryDifferenceAndDrawsEveryFigure) {
  const Results results = compare_with_published("", true, {});
  for (const std::string& text : results.tables.at("comparison").column("verdict").texts) {
    EXPECT_THAT(text, testing::Not(testing::HasSubstr("no reason is known")));
  }
  for (const auto& [name, table] : results.tables) EXPECT_GT(table.rows(), 5U) << name;
}

}  // namespace
}  // namespace epitie::reproduce
