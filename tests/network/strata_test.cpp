#include "network/strata.hpp"

#include <set>

#include "network/closed_network.hpp"
#include "support/errors.hpp"

namespace epitie {
namespace {

/// Sex, and attributes with these numbers of levels.
Vocabulary vocabulary_with(const std::vector<std::size_t>& sizes) {
  Vocabulary vocabulary;
  for (const std::size_t size : sizes) {
    vocabulary.categories.push_back({"attribute", std::vector<std::string>(size)});
  }
  return vocabulary;
}

std::vector<Group> every_level_of(const Vocabulary& vocabulary) {
  std::vector<Group> groups;
  for (std::size_t category = 1; category < vocabulary.categories.size(); ++category) {
    for (std::size_t level = 0; level < vocabulary.categories[category].levels.size(); ++level) {
      groups.push_back(Group::of_level(category, level));
    }
  }
  return groups;
}

Group any_group(const Vocabulary& vocabulary, Random& random) {
  Group group;
  for (std::size_t category = 0; category < vocabulary.categories.size(); ++category) {
    if (random.uniform() > 0.35) continue;
    const std::size_t level = random.below(vocabulary.categories[category].levels.size());
    group = group.within(Group::of_level(category, level));
  }
  if (random.uniform() < 0.4) group.age_from = 10 + 10 * static_cast<double>(random.below(3));
  if (random.uniform() < 0.4) group.age_below = 40 + 10 * static_cast<double>(random.below(3));
  return group;
}

/// Everyone that the sizes 3, 4 and 2 allow, at and just before each tenth birthday from 20 to 50.
std::vector<Traits> every_kind_of_person() {
  std::vector<Traits> all;
  for (Levels cell = 0; cell < 48; ++cell) {
    const Levels levels = cell % 2 | cell / 2 % 3 << 8 | cell / 6 % 4 << 16 | cell / 24 << 24;
    for (const double age : {20.0, 29.99, 30.0, 39.99, 40.0, 49.99, 50.0, 59.99})
      all.push_back({levels, age});
  }
  return all;
}

TEST(Strata, MakeEveryGroupAUnionAndAreNoFinerThanThat) {
  const Vocabulary vocabulary = vocabulary_with({3, 4, 2});
  const std::vector<Traits> people = every_kind_of_person();
  Random random(1, 1, "groups");
  for (int trial = 0; trial < 100; ++trial) {
    SCOPED_TRACE(trial);
    std::vector<Group> groups(1 + random.below(6));
    for (Group& group : groups) group = any_group(vocabulary, random);
    Strata::Scope scope;
    if (trial % 2 == 1) scope.eligible = {groups.front()};
    const Strata strata(groups, vocabulary, 20, 60, scope);
    const auto seen_of = [&](const Traits& traits) {
      unsigned seen = traits.male() ? 3 : 2;
      for (const Group& group : groups) seen = 2 * seen + (group.contains(traits) ? 1 : 0);
      return seen;
    };
    std::set<unsigned> kinds;
    for (const Traits& person : people) {
      const std::size_t stratum = strata.of(person);
      ASSERT_EQ(seen_of(strata.typical(stratum)), seen_of(person));
      ASSERT_EQ(stratum >= strata.first_male(), person.male());
      kinds.insert(seen_of(person));
    }
    ASSERT_EQ(strata.size(), kinds.size());
  }
}

TEST(Strata, CountOnlyTheKindsThatExistTowardsTheLimit) {
  Vocabulary vocabulary = vocabulary_with({16, 9});
  const std::vector<Group> groups = every_level_of(vocabulary);
  const auto strata = [&](double male_share) {
    return Strata(groups, vocabulary, 15, 50, {.owner = "network.main", .male_share = male_share});
  };
  EXPECT_THAT(test::refusal([&] { strata(0.5); }), test::mentions("network.main", "288 kinds"));
  EXPECT_EQ(strata(1).size(), 144);
  EXPECT_EQ(strata(1).first_male(), 0);
  EXPECT_EQ(strata(0).first_male(), 144);

  for (const std::size_t level : {0, 1}) {
    vocabulary.empty_groups.push_back(Group::of_level(0, 1).within(Group::of_level(2, level)));
  }
  EXPECT_EQ(strata(0.5).size(), 256);
  EXPECT_THAT(test::refusal([&] { strata(0.5).of({.levels = 1, .age = 20}); }),
              test::mentions("network.main", "leave empty"));
}

/// Four attributes of ten levels, and a layer with a term on each of two of them.
std::string ten_by_ten(const std::string& more) {
  std::string text = "population.size = 2000\n";
  for (const char name : {'a', 'b', 'c', 'd'}) {
    for (int level = 0; level < 10; ++level)
      text += fmt::format("population.attributes.{0}.shares.{0}{1} = 0.1\n", name, level);
  }
  return text + R"(
    [network.main]
    duration = '1 year'
    mean_degree.coefficient = -7.5
    same_group = { a.coefficient = 1, b.coefficient = 2 }
    [network.side]
    duration = '1 year'
    mean_degree.coefficient = -7
    same_group = { c.coefficient = 2, d.coefficient = -1 }
    )" + more;
}

TEST(SlowStrata, OfTwoLayersAreNotCrossedUnlessATermJoinsThem) {
  const test::ClosedNetwork model(ten_by_ten(""));
  const Network network = model.start();
  const std::array<std::array<double, 3>, 2> coefficients{{{-7.5, 1, 2}, {-7, 2, -1}}};
  for (const std::size_t layer : {0, 1}) {
    EXPECT_EQ(network.structure_of(layer).strata.size(), 200);
    std::array<std::vector<Levels>, 2> by_sex;
    model.people.for_each([&](PersonId person) {
      by_sex[model.people.male(person) ? 1 : 0].push_back(model.people.traits(person, 0).levels);
    });
    double expected = 0;
    for (const Levels hers : by_sex[0]) {
      for (const Levels his : by_sex[1]) {
        const auto [ties, first, second] = coefficients[layer];
        expected += 1 / (1 + std::exp(-ties - first * (level_of(hers ^ his, 2 * layer + 1) == 0) -
                                      second * (level_of(hers ^ his, 2 * layer + 2) == 0)));
      }
    }
    EXPECT_NEAR(network.ties(layer), expected, 4 * std::sqrt(expected));
  }
  EXPECT_THAT(
      test::refusal([] { test::ClosedNetwork(ten_by_ten("overlap.main.coefficient = -1")); }),
      test::mentions("network.main with network.side", "20000 kinds"));
}

}  // namespace
}  // namespace epitie
