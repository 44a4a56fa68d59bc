#include "reproduce/reproduce.hpp"

#include <map>

#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/moments.hpp"
#include "support/places.hpp"

namespace epitie::reproduce {
namespace {

using Quantities = std::map<std::string, double>;

Quantities computed(const Table& comparison) {
  Quantities ours;
  for (std::size_t row = 0; row < comparison.rows(); ++row) {
    if (comparison.column("verdict").text(row).starts_with("needs data")) continue;
    const std::string quantity = comparison.column("quantity").text(row);
    EXPECT_TRUE(ours.emplace(quantity, comparison.numbers("ours")[row]).second) << quantity;
  }
  return ours;
}

/// All that is amiss between values and their ranges. A range that others name in `part_of` is for
/// the mean of their values.
std::vector<std::string> breaches(Quantities ours, const Table& ranges) {
  std::map<std::string, test::Moments> means;
  for (std::size_t row = 0; row < ranges.rows(); ++row) {
    const auto value = ours.find(ranges.column("quantity").text(row));
    const std::string mean = ranges.column("part_of").text(row);
    if (value != ours.end() && !mean.empty()) means[mean].add(value->second);
  }
  for (const auto& [name, parts] : means) ours[name] = parts.mean();

  std::vector<std::string> found;
  for (std::size_t row = 0; row < ranges.rows(); ++row) {
    const std::string quantity = ranges.column("quantity").text(row);
    const double low = ranges.numbers("low")[row];
    const double high = ranges.numbers("high")[row];
    const auto value = ours.extract(quantity);
    if (value.empty()) {
      found.push_back(quantity + " has a range but no value");
    } else if (!(low <= value.mapped() && value.mapped() <= high)) {
      found.push_back(
          fmt::format("{} is {}, outside {} to {}", quantity, value.mapped(), low, high));
    }
  }
  for (const auto& [quantity, value] : ours) found.push_back(quantity + " has no range");
  return found;
}

/// Ratios of a few runs have wide ranges, but follow exactly from the incidences.
void expect_ratios_of_incidences(const Quantities& ours) {
  for (const char* scale : {"0.5", "1", "1.5"}) {
    const auto ghana = [&](const char* what, int circumcised) {
      return ours.at(
          fmt::format("Chapter 2, Table 1: incidence {}, concurrency x{}, {}% circumcised", what,
                      scale, circumcised));
    };
    for (int circumcised = 10; circumcised < 90; circumcised += 10) {
      EXPECT_NEAR(ghana("rate ratio", circumcised),
                  ghana("per 100 person-years", circumcised) / ghana("per 100 person-years", 90),
                  1e-9)
          << "concurrency x" << scale << ", " << circumcised << "% circumcised";
    }
  }
}

TEST(Ranges, AreBreachedByAValueOrMeanOutsideThemAndByAnythingUnmatched) {
  using testing::ElementsAre;
  Table ranges({"quantity", "low", "high", "part_of"});
  ranges.add_row({"a", 0.0, 4.0, "mean"});
  ranges.add_row({"b", 0.0, 4.0, "mean"});
  ranges.add_row({"mean", 1.0, 3.0, ""});
  EXPECT_THAT(breaches({{"a", 0}, {"b", 4}}, ranges), ElementsAre());
  EXPECT_THAT(breaches({{"a", -1}, {"b", 5}}, ranges),
              ElementsAre("a is -1, outside 0 to 4", "b is 5, outside 0 to 4"));
  EXPECT_THAT(breaches({{"a", 4}, {"b", 4}}, ranges), ElementsAre("mean is 4, outside 1 to 3"));
  EXPECT_THAT(breaches({{"a", 2}, {"c", 2}}, ranges),
              ElementsAre("b has a range but no value", "c has no range"));
  EXPECT_THAT(breaches({{"a", missing}, {"b", 2}}, ranges),
              testing::Contains("a is nan, outside 0 to 4"));
}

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

TEST(SlowReproduction, KeepsOurValuesExplainsEveryDifferenceAndDrawsEveryFigure) {
  const Results results = compare_with_published("", true, {});
  const Quantities ours = computed(results.tables.at("comparison"));
  const Table ranges = read_table(test::source_file("tests/reproduce/ranges.csv"));
  for (const std::string& breach : breaches(ours, ranges)) ADD_FAILURE() << breach;
  expect_ratios_of_incidences(ours);
  for (const std::string& text : results.tables.at("comparison").column("verdict").texts) {
    EXPECT_THAT(text, testing::Not(testing::HasSubstr("no reason is known")));
  }
  for (const auto& [name, table] : results.tables) EXPECT_GT(table.rows(), 5U) << name;
}

}  // namespace
}  // namespace epitie::reproduce
