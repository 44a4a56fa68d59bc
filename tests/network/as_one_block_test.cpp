// A program of release 0.1.0 sees one structure and one list of tallies. Each answer is checked
// against the people and the ties themselves.

#include <gtest/gtest.h>

#include "network/closed_network.hpp"

namespace epitie {
namespace {

class AsOneBlock : public testing::Test {
 protected:
  const test::ClosedNetwork model{R"(
    [population]
    size = 600
    attributes = { risk.shares = { low = 0.6, high = 0.4 }, area.shares = { north = 0.5, south = 0.5 } }
    [network.main]
    duration = '1 year'
    mean_degree = { all.coefficient = -5.5, north.coefficient = 0.4 }
    concurrency.coefficient = -0.5
    age_gap.spread.coefficient = -0.1
    [network.side]
    duration = '1 year'
    eligible = 'high'
    mean_degree = { all.coefficient = -4, '18-29'.coefficient = 0.5 }
    max_degree = 3
    absolute_difference.age.coefficient = -0.1)"};
  Network network = model.start();
  const Structure& whole = network.structure();

  std::size_t stratum(PersonId person) const {
    return whole.strata.of(model.people.traits(person, 0));
  }
  std::size_t tally_of(const Tie& tie) const {
    return whole.tie_tally(tie.layer, whole.pair(stratum(tie.first), stratum(tie.second)));
  }
  /// Factors by pair of strata: 0 where either is in the group.
  std::vector<double> shunning(const Group& group) const {
    std::vector<double> factors(whole.pairs(), 1);
    whole.for_each_pair([&](std::size_t pair, const Traits& one, const Traits& other) {
      if (group.contains(one) || group.contains(other)) factors[pair] = 0;
    });
    return factors;
  }
  Group named(const std::string& label) const {
    return model.population.vocabulary.group(ParameterReader(Value()), "group", label);
  }
};

TEST_F(AsOneBlock, TheStructureHasEveryLayerAndTellsEveryGroupApart) {
  ASSERT_NE(&network.structure_of(0), &network.structure_of(1));
  EXPECT_TRUE(whole.has(0) && whole.has(1));
  model.people.for_each([&](PersonId person) {
    for (const Group& group : model.spec.groups) {
      EXPECT_EQ(group.contains(whole.strata.typical(stratum(person))),
                group.contains(model.people.traits(person, 0)));
    }
  });
}

TEST_F(AsOneBlock, TheTalliesAreThoseOfThePeopleAndTies) {
  std::vector<double> expected(whole.tie_tally(2, 0));
  model.people.for_each([&](PersonId person) {
    std::size_t kind = stratum(person) * whole.states;
    for (const std::size_t layer : {0, 1}) {
      for (int tie = 0; tie < network.degree(person, layer); ++tie)
        kind = whole.raised(kind, layer);
    }
    ++expected[kind];
  });
  network.for_each_tie([&](const Tie& tie) { ++expected[tally_of(tie)]; });
  const std::span<const double> tallies = network.tallies();
  ASSERT_EQ(tallies.size(), whole.tallies);
  EXPECT_TRUE(std::ranges::equal(tallies.first(expected.size()), expected));
}

TEST_F(AsOneBlock, TheMeasuresOfTheTalliesAreTheStatistics) {
  for (std::size_t i = 0; i < model.spec.statistics.size(); ++i) {
    SCOPED_TRACE(model.spec.key_of(i));
    EXPECT_GT(network.count(i), 0);
    EXPECT_DOUBLE_EQ(whole.measures[i].count.of(network.tallies()), network.count(i));
    EXPECT_DOUBLE_EQ(whole.measures[i].base.of(network.tallies()), network.base(i));
  }
}

TEST_F(AsOneBlock, TheEndingsAreRightOverEachLayersOwnGroups) {
  std::vector<double> expected(network.endings().begin(), network.endings().end());
  while (const std::optional<TieChange> change = network.next_change(3)) {
    if (!change->formed) ++expected[tally_of(change->tie)];
  }
  for (std::size_t i = 0; i < model.spec.statistics.size(); ++i) {
    if (!model.spec.statistics[i].name.starts_with("mean_degree")) continue;
    const Sum& ties = whole.measures[i].count;
    EXPECT_GT(ties.of(expected), 100);
    EXPECT_EQ(ties.of(network.endings()), ties.of(expected)) << model.spec.key_of(i);
  }
}

TEST_F(AsOneBlock, AffinitiesActOnTheirOwnPairsAndLayer) {
  const Group young = named("18-29");
  network.set_affinities(1, shunning(young));
  std::array<std::array<int, 2>, 2> formed{};  // by layer, and whether one of the two is young
  while (const std::optional<TieChange> change = network.next_change(3)) {
    const bool is_shunned = young.contains(model.people.traits(change->tie.first, 0)) ||
                            young.contains(model.people.traits(change->tie.second, 0));
    if (change->formed) ++formed[change->tie.layer][is_shunned ? 1 : 0];
  }
  EXPECT_EQ(formed[1][1], 0);
  EXPECT_GT(formed[1][0], 50);
  EXPECT_GT(formed[0][1], 50);
}

TEST_F(AsOneBlock, AffinitiesThatALayerCannotTellApartAreNeverRoundedOff) {
  EXPECT_THROW(network.set_affinities(1, shunning(named("north"))), std::invalid_argument);
}

}  // namespace
}  // namespace epitie
