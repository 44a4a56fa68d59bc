#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <numeric>

#include "closed_network.hpp"
#include "network/process/alias_table.hpp"
#include "network/process/random_lanes.hpp"

namespace epitie {
namespace {

struct LaneDraws {
  std::vector<std::uint64_t> bits = std::vector<std::uint64_t>(80'000);
  std::vector<double> exponentials = std::vector<double>(80'000);
};

/// Both kinds of draw from the same state.
LaneDraws draw_from_lanes() {
  Random seeder(1, 1, "lanes");
  RandomLanes lanes(seeder);
  LaneDraws draws;
  RandomLanes(lanes).fill_exponentials(draws.exponentials);
  lanes.fill_bits(std::span(draws.bits).first(64));
  lanes.fill_bits(std::span(draws.bits).subspan(64));
  return draws;
}

TEST(RandomLanes, AreEachAStreamOfXoshiro) {
  Random seeder(1, 1, "lanes");
  std::array<std::array<std::uint64_t, 4>, RandomLanes::lanes> states{};
  for (std::size_t word = 0; word < 4; ++word) {
    for (auto& state : states) state[word] = scramble(seeder());
  }
  auto streams = std::bit_cast<std::array<Random, RandomLanes::lanes>>(states);
  const LaneDraws draws = draw_from_lanes();
  for (std::size_t i = 0; i < draws.bits.size(); ++i) {
    ASSERT_EQ(draws.bits[i], streams[i % streams.size()]()) << i;
  }
}

TEST(RandomLanes, GiveExponentialsThatMatchTheLibrarysLogarithm) {
  const LaneDraws draws = draw_from_lanes();
  for (std::size_t i = 0; i < draws.bits.size(); ++i) {
    const double exact = -std::log1p(-std::ldexp(static_cast<double>(draws.bits[i] >> 12), -52));
    ASSERT_NEAR(draws.exponentials[i], exact, 3e-15 * exact) << i;
  }
}

TEST(RandomLanes, GiveTheSameNumbersWithEveryInstructionSet) {
  const LaneDraws widest = draw_from_lanes();
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    const LaneDraws draws = draw_from_lanes();
    EXPECT_TRUE(draws.bits == widest.bits) << hwy::TargetName(target);
    EXPECT_TRUE(draws.exponentials == widest.exponentials) << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(AliasTables, GiveEachOutcomeItsShareOfAllDraws) {
  Random random(1, 1, "weights");
  constexpr int grid_bits = 16;
  AliasTable table;
  for (int trial = 0; trial < 40; ++trial) {
    std::vector<double> weights(1 + random.below(12));
    for (double& weight : weights) weight = random.chance(0.3) ? 0 : std::pow(random.uniform(), 4);
    weights[random.below(weights.size())] = 0.5;
    const double total = table.assign(weights);
    EXPECT_DOUBLE_EQ(total, std::accumulate(weights.begin(), weights.end(), 0.0));
    std::vector<double> counts(weights.size());
    for (std::uint64_t point = 0; point < 1 << grid_bits; ++point) {
      ++counts.at(table.draw(point << (64 - grid_bits)));
    }
    for (std::size_t i = 0; i < weights.size(); ++i) {
      // An outcome has at most one stretch of each column, and the grid misses each by under 1.
      const auto allowed = static_cast<double>(weights[i] == 0 ? 0 : weights.size());
      EXPECT_NEAR(counts[i], std::ldexp(weights[i] / total, grid_bits), allowed);
    }
  }
}

test::ClosedNetwork two_layers() {
  return test::ClosedNetwork(R"(
    population.size = 1500
    [network.main]
    mean_degree.coefficient = -5
    concurrency.coefficient = -2
    age_gap = { centre = 4, spread.coefficient = -0.3 }
    duration = "1 year"
    [network.casual]
    mean_degree.coefficient = -7
    duration = "1 year"
  )");
}

std::vector<double> state_of(const Network& network) {
  std::vector<double> state(network.tallies().begin(), network.tallies().end());
  state.push_back(static_cast<double>(network.changes()));
  return state;
}

TEST(Networks, TakeTheSamePathWhereverTheyAreStoppedOrCopied) {
  const test::ClosedNetwork model = two_layers();
  Network whole = model.start();
  whole.run_until(3);
  ASSERT_GT(whole.changes(), 3000U);
  auto pieces = std::make_unique<Network>(model.start());
  for (int piece = 1; piece <= 96; ++piece) {
    while (pieces->next_change(piece / 32.0)) {
    }
    pieces = std::make_unique<Network>(*pieces);
  }
  EXPECT_EQ(state_of(*pieces), state_of(whole));
}

TEST(Networks, ReportChangesInTimeOrderAcrossLayers) {
  Network network = two_layers().start();
  for (double last = 0; network.next_change(10); last = network.now()) {
    ASSERT_GE(network.now(), last);
  }
  EXPECT_GT(network.changes(), 10'000U);
}

TEST(Networks, ReportJustTheFormationsWithOneEndMarkedWhenAsked) {
  const test::ClosedNetwork model = two_layers();
  const auto marked = [](PersonId person) { return person % 7 == 0; };
  const auto times_reported = [&](Network::Report report) {
    Network network = model.start();
    model.people.for_each([&](PersonId person) { network.mark(person, marked(person)); });
    std::vector<double> times;
    while (const std::optional<TieChange> change = network.next_change(2, report)) {
      const bool mixed = change->formed && marked(change->tie.first) != marked(change->tie.second);
      if (mixed || report == Network::Report::mixed_formations) times.push_back(network.now());
    }
    return times;
  };
  const std::vector<double> wanted = times_reported(Network::Report::everything);
  ASSERT_GT(wanted.size(), 100U);
  EXPECT_EQ(times_reported(Network::Report::mixed_formations), wanted);
}

TEST(Fits, AreTheSameInWhateverOrderTheirChainsRun) {
  const test::ClosedNetwork model(R"(
    population.size = 60
    network.main = { mean_degree = 0.8, concurrency = 0.1, duration = "1 year" }
  )");
  Context backwards;
  backwards.parallel = [](std::size_t count, const std::function<void(std::size_t)>& body) {
    while (count > 0) body(--count);
  };
  const Population& population = model.population;
  EXPECT_EQ(fit_network(model.spec, population, population.vocabulary, model.values, backwards)
                ->coefficients,
            model.fit->coefficients);
}

}  // namespace
}  // namespace epitie
