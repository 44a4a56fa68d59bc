#include "population/agenda.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <set>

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

}  // namespace
}  // namespace epitie
