#include "simulator/engine/agenda.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cmath>
#include <set>

#include "core/random.hpp"

namespace epitie {
namespace {

TEST(Agendas, GiveEventsUpToTheHorizonInTimeOrderHoweverTheyAreInterleaved) {
  EXPECT_TRUE(rc::check([](const std::vector<std::uint8_t>& moves) {
    constexpr double horizon = 30;
    Agenda agenda(horizon, 100);
    std::multiset<double> expected;
    double now = 0;
    for (const std::uint8_t move : moves) {
      if (move % 3 != 0) {
        agenda.add({now + move / 17.0});
        if (now + move / 17.0 <= horizon) expected.insert(now + move / 17.0);
      }
      RC_ASSERT(agenda.next_time() == (expected.empty() ? infinity : *expected.begin()));
      if (move % 3 == 0 && !expected.empty()) {
        now = agenda.pop().time;
        RC_ASSERT(now == expected.extract(expected.begin()).value());
      }
    }
  }));
}

TEST(Agendas, OrderCrowdedPagesAndEqualTimesAsSortingDoes) {
  Random random(1, 1, "events");
  for (const double grain : {1e-9, 1e-3, 0.5}) {
    Agenda agenda(10, 5000);
    std::vector<std::pair<double, std::uint32_t>> expected;
    for (std::uint32_t i = 0; i < 5000; ++i) {
      const Event event{grain * std::round(10 * random.uniform() / grain), i * 7919 % 5000};
      agenda.add(event);
      expected.emplace_back(event.time, event.subject);
    }
    std::sort(expected.begin(), expected.end());
    for (const auto& [time, subject] : expected) {
      ASSERT_EQ(agenda.next_time(), time);
      ASSERT_EQ(agenda.pop().subject, subject);
    }
    EXPECT_EQ(agenda.next_time(), infinity);
  }
}

}  // namespace
}  // namespace epitie
