// The parts that only make the tie process fast.

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "network/closed_network.hpp"

namespace epitie {
namespace {

/// Every change, while someone leaves and someone enters between a few of them.
std::vector<std::tuple<double, PersonId, PersonId>> path_with_turnover(
    const test::ClosedNetwork& model, bool copies) {
  Random random(1, 1, "turnover");
  People people = model.people;
  auto network = std::make_unique<Network>(model.start());
  std::vector<std::tuple<double, PersonId, PersonId>> path;
  for (int stop = 1; stop <= 1000; ++stop) {
    while (const std::optional<TieChange> change = network->next_change(stop / 100.0)) {
      path.emplace_back(network->now(), change->tie.first, change->tie.second);
      if (copies) network = std::make_unique<Network>(*network);
    }
    const auto person = static_cast<PersonId>(random.below(people.slots()));
    while (const std::optional<Tie> tie = network->any_tie_of(person)) network->remove_tie(*tie);
    network->remove_person(person);
    people.remove(person);
    const Newcomer entrant{{random.chance(0.5) ? 1U : 0U, 18 + 37 * random.uniform()}};
    network->add_person(people.add(entrant, 0), people);
  }
  return path;
}

/// A copy tries every proposal that is left in its batch, so copying at each change undoes the
/// sieve.
TEST(SlowSieves, LeaveThePathAsItWouldBeWithoutThem) {
  for (const int size : {60, 1200}) {
    const test::ClosedNetwork model(fmt::format(R"(
      population.size = {}
      [network.main]
      mean_degree.coefficient = {}
      concurrency.coefficient = -2
      age_gap = {{ centre = 4, spread.coefficient = -0.3 }}
      duration = "1 year")",
                                                size, 2 - std::log(size)));
    const auto sieved = path_with_turnover(model, false);
    ASSERT_GT(sieved.size(), 2U * size);
    EXPECT_TRUE(sieved == path_with_turnover(model, true)) << size;
  }
}

TEST(Seatings, KeepEveryoneInOneSeatOfTheirPoolAsPoolsGrowAndShrink) {
  constexpr std::size_t pools = 40;
  Random random(1, 1, "seats");
  Seating seating(pools, 0);
  std::vector<std::size_t> pool_of;
  std::vector<std::uint32_t> positions;
  const auto offer = [&](std::size_t pool, std::uint64_t spare) {
    seating.offer(pool, seating.people(pool) + static_cast<std::uint32_t>(spare));
    for (const auto& [person, position] : seating.reseated()) positions[person] = position;
    seating.forget_reseated();
  };
  for (int move = 0; move < 100'000; ++move) {
    auto person = static_cast<PersonId>(positions.size());
    if (person == 0 || random.chance(0.4)) {
      positions.emplace_back();
      pool_of.emplace_back();
    } else {
      person = static_cast<PersonId>(random.below(person));
      seating.remove(pool_of[person], positions[person]);
    }
    if (random.chance(0.02)) offer(random.below(pools), random.below(50));
    const std::size_t pool = pool_of[person] = random.below(pools);
    if (seating.is_full(pool)) offer(pool, 1 + random.below(50));
    positions[person] = seating.add(pool, {1, person});
  }
  std::size_t seated = 0;
  for (std::size_t pool = 0; pool < pools; ++pool) {
    const Seating::Stretch stretch = seating.stretch(pool);
    std::size_t people = 0;
    for (std::uint32_t position = stretch.begin; position < stretch.begin + stretch.offered;
         ++position) {
      const Seating::Seat& seat = seating.seats()[position];
      if (seat.is_vacant()) continue;
      ++people;
      ASSERT_EQ(positions[seat.person], position);
      ASSERT_EQ(pool_of[seat.person], pool);
    }
    EXPECT_EQ(seating.people(pool), people);
    seated += people;
  }
  EXPECT_EQ(seated, positions.size());
}

TEST(RandomLanes, GiveShortExponentialsThatMatchTheLibrarysWithEveryInstructionSet) {
  Random seeder(1, 1, "lanes");
  const RandomLanes lanes(seeder);
  std::vector<std::uint64_t> bits(40'000);
  RandomLanes(lanes).fill_bits(bits);
  std::vector<float> widest(2 * bits.size());
  RandomLanes(lanes).fill_short_exponentials(widest);
  for (std::size_t i = 0; i < widest.size(); ++i) {
    const auto whole = static_cast<std::uint32_t>(bits[i / 2] >> (i % 2 * 32)) >> 1;
    const double exact = -std::log(std::ldexp(whole + 0.5, -31));
    ASSERT_NEAR(widest[i], exact, 2e-7 * (1 + exact)) << i;
    ASSERT_GE(widest[i], 0);
  }
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    std::vector<float> draws(widest.size());
    RandomLanes(lanes).fill_short_exponentials(draws);
    EXPECT_TRUE(draws == widest) << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace epitie
