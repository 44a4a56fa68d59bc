#include "stats/hazard_ratio.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace epitie {
namespace {

TEST(HazardRatios, MatchCoxphAndSurvdiffInR) {
  // survival 3.5-3, on 20 people in each arm with these events at times 1 to 3 and no earlier loss.
  const std::vector<RiskSet> times{{20, 1, 20, 4}, {19, 2, 16, 3}, {17, 1, 13, 5}};
  const Interval ratio = hazard_ratio(times);
  EXPECT_NEAR(ratio.estimate, 0.258985859, 1e-6);
  EXPECT_NEAR(ratio.se, 0.578976427, 1e-6);
  EXPECT_NEAR(log_rank_p(times), 0.0127986123, 1e-8);
}

TEST(HazardRatios, AreUndefinedWhenAnArmHasNoEvents) {
  const std::vector<RiskSet> times{{20, 0, 20, 4}};
  EXPECT_TRUE(std::isnan(hazard_ratio(times).estimate));
  EXPECT_LT(log_rank_p(times), 0.05);
}

}  // namespace
}  // namespace epitie
