#include "core/parameters/parameter_reader.hpp"
#include "support/errors.hpp"

namespace epitie {
namespace {

using test::mentions;
using test::refusal;

Duration read_example(const ParameterReader& in) {
  in.section("art").number({.key = "coverage", .fallback = 0.3, .range = probability});
  const Duration duration = in.duration({.key = "duration", .range = positive});
  in.finish();
  return duration;
}

std::string refusal_of(const Value::Entries& settings) {
  Value scenario;
  for (const auto& [key, value] : settings) scenario.set(key, value);
  return refusal([&] { read_example(ParameterReader(scenario)); });
}

TEST(Parameters, DefaultsAreRecordedAmongTheValuesUsed) {
  Value scenario;
  scenario.set("duration", "730 days");
  const ParameterReader in(scenario);
  EXPECT_EQ(read_example(in).years, 2);
  EXPECT_EQ(in.used().to_toml(), R"({ art = { coverage = 0.3 }, duration = "730 days" })");
}

TEST(Parameters, BadValuesAreRefusedByKey) {
  EXPECT_THAT(refusal_of({{"art.coverage", 1.5}}), mentions("art.coverage = 1.5", "from 0 to 1"));
  EXPECT_THAT(refusal_of({{"duration", 975}}), mentions("duration = 975", "\"975 days\""));
  EXPECT_THAT(refusal_of({{"duration", "2 / year"}}), mentions("should be a duration"));
  EXPECT_THAT(refusal_of({}), mentions("duration is required"));
}

TEST(Parameters, AMisspeltKeyIsReportedBeforeTheKeyItLeavesMissing) {
  EXPECT_THAT(refusal_of({{"duraton", "1 year"}}), mentions("did you mean \"duration\""));
}

TEST(Parameters, TheCatalogueListsEveryKeyWithoutAScenario) {
  const ParameterReader in = ParameterReader::catalogue();
  read_example(in);
  ASSERT_EQ(in.table().size(), 2U);
  EXPECT_EQ(in.table()[0].key, "art.coverage");
}

TEST(Values, GroupsAndSchedulesKeepThePlainValueUnderThem) {
  Value scenario;
  scenario.set("coverage", 0.3);
  Value by_group = scenario;
  by_group.set("coverage.male", 0.1);
  EXPECT_EQ(by_group.to_toml(), "{ coverage = { other = 0.3, male = 0.1 } }");
  scenario.set("coverage",
               Value::Entries{{"years", Value::List{2027}}, {"values", Value::List{1}}});
  scenario.set("coverage.values.1", 0.8);
  EXPECT_EQ(scenario.to_toml(), "{ coverage = { years = [2027], values = [0.8], before = 0.3 } }");
  scenario.set("coverage", "none");
  EXPECT_EQ(scenario.to_toml(), "{}");
}

TEST(Units, AYearIs365Days) {
  EXPECT_DOUBLE_EQ(parse_quantity("0.362 / day")->standard(), 0.362 * 365);
  EXPECT_DOUBLE_EQ(parse_quantity("3 per week")->standard(), 3 * 365.0 / 7);
  EXPECT_DOUBLE_EQ(parse_quantity("6 months")->standard(), 0.5);
  EXPECT_FALSE(parse_quantity("3 fortnights"));
}

}  // namespace
}  // namespace epitie
