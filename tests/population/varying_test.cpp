#include "io/scenario/scenario_file.hpp"
#include "population/population.hpp"
#include "population/varying_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

/// The value of `coverage`, whose default is 0.3.
double coverage_of(const std::string& toml, const Traits& traits, double year = 2000) {
  const Value scenario = parse_scenario("coverage = " + toml, {"test.toml", "."});
  VaryingValues values;
  const Vocabulary vocabulary;
  const VaryingId id = VaryingReader{vocabulary, values, 2000}.read(
      ParameterReader(scenario), {.key = "coverage", .fallback = 0.3, .range = probability});
  values.move_to(year);
  return values[id].of(traits);
}

TEST(Schedules, StepsChangeTheValueThatHeldBefore) {
  const std::string steps = "{ years = [2027, 2030], values = [0.5, 0.8] }";
  EXPECT_EQ(coverage_of(steps, {}, 2026.99), 0.3);
  EXPECT_EQ(coverage_of(steps, {}, 2027), 0.5);
  EXPECT_EQ(coverage_of(steps, {}, 2100), 0.8);
}

TEST(Schedules, RampsRunBetweenTheirPointsInlineOrFromAFile) {
  const test::Scratch folder;
  const std::string file = folder.write("c.csv", "year,value\n2020,0.2\n2030,0.6\n");
  for (const std::string& points :
       {std::string("years = [2020, 2030], values = [0.2, 0.6]"), "schedule = '" + file + "'"}) {
    EXPECT_EQ(coverage_of("{ shape = 'ramp', " + points + " }", {}, 2000), 0.2);
    EXPECT_NEAR(coverage_of("{ shape = 'ramp', " + points + " }", {}, 2022.5), 0.3, 1e-12);
  }
}

TEST(Groups, TheNarrowestGivesTheValueAndAgesCountCompletedYears) {
  const std::string groups = "{ female = 0.4, 'female 15-24' = 0.6 }";
  EXPECT_EQ(coverage_of(groups, {0, 24.9}), 0.6);
  EXPECT_EQ(coverage_of(groups, {0, 25}), 0.4);
  EXPECT_EQ(coverage_of(groups, {1, 20}), 0.3);
}

TEST(Schedules, MistakesAreRefusedByKey) {
  const auto refusal_of = [](const std::string& toml) {
    return test::refusal([&] { coverage_of(toml, {}); });
  };
  EXPECT_THAT(refusal_of("{ years = [2030, 2027], values = [0.1, 0.2] }"),
              test::mentions("coverage.years", "2027 follows 2030"));
  EXPECT_THAT(refusal_of("{ years = [2030], values = [1.5] }"),
              test::mentions("coverage.values", "from 0 to 1"));
  EXPECT_THAT(refusal_of("{ years = [2030], values = [1, 1] }"), test::mentions("same length"));
  EXPECT_THAT(refusal_of("{ years = [2030], values = [1], shap = 'ramp' }"),
              test::mentions("coverage.shap"));
  EXPECT_THAT(refusal_of("{ women = 0.1 }"),
              test::mentions("unknown group \"women\"", "female, male"));
  EXPECT_THAT(refusal_of("{ female = 0.1, 'sex=female' = 0.2 }"), test::mentions("twice"));
}

TEST(InitialPeople, MatchTheSharesOfSexAgeAndAttributes) {
  const Value scenario = parse_scenario(R"(
    size = 4000
    male_share = 0.25
    ages = { 18-24 = 3, 25-54 = 1 }
    attributes.risk.shares = { high = { male = 0.4, female = 0.1 }, low = { male = 0.6, female = 0.9 } }
    attributes.region.shares = { north = 0.5, south = 0.5 })",
                                        {"test.toml", "."});
  VaryingValues values;
  const ParameterReader in(scenario);
  const Population population = read_population(in, values, 0);
  in.finish();
  Random random(1, 1, "people");
  const People people = population.draw_initial(population.size, values, random);
  const auto count = [&](const char* label) {
    const Group group = population.vocabulary.group(in, "", label);
    int total = 0;
    people.for_each(
        [&](PersonId person) { total += group.contains(people.traits(person, 0)) ? 1 : 0; });
    return total;
  };
  EXPECT_EQ(count("male"), 1000);
  EXPECT_EQ(count("18-24"), 3000);
  EXPECT_EQ(count("male high"), 400);
  EXPECT_EQ(count("female risk=high"), 300);
  // Attributes are independent, within the error of a random sample.
  EXPECT_NEAR(count("high north"), 350, 25);
  EXPECT_NEAR(count("high 18-24"), 525, 25);
}

}  // namespace
}  // namespace epitie
