#include "stats/kaplan_meier.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cmath>

#include "core/random.hpp"
#include "io/tables/table_reader.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

KaplanMeier reference_curve(const std::string& name) {
  const Table data = read_table(test::shared_data("statistics/km_" + name + ".csv"));
  std::vector<Spell> spells(data.rows());
  for (std::size_t row = 0; row < data.rows(); ++row) {
    spells[row] = {data.numbers("time")[row], data.numbers("event")[row] == 1};
    if (data.find("entry") != nullptr) spells[row].entry = data.numbers("entry")[row];
  }
  return KaplanMeier(spells);
}

TEST(KaplanMeier, CurvesMatchR) {
  SKIP_WITHOUT_SHARED_DATA("statistics");
  for (const std::string name : {"right_lung", "trunc_channing_women"}) {
    const Table r = read_table(test::shared_data("statistics/km_" + name + "_expected_curve.csv"));
    const KaplanMeier curve = reference_curve(name);
    ASSERT_EQ(curve.steps().size(), r.rows());
    for (std::size_t row = 0; row < r.rows(); ++row) {
      const SurvivalStep& step = curve.steps()[row];
      EXPECT_EQ(step.time, r.numbers("time")[row]);
      EXPECT_EQ(step.at_risk, r.numbers("n_risk")[row]);
      EXPECT_EQ(step.events, r.numbers("n_event")[row]);
      EXPECT_NEAR(step.survival, r.numbers("surv")[row], 1e-12);
      if (step.survival == 0) continue;
      EXPECT_NEAR(step.se, r.numbers("se_greenwood")[row], 1e-12);
      EXPECT_NEAR(step.low, r.numbers("lo95_log")[row], 1e-12);
      EXPECT_NEAR(step.high, r.numbers("hi95_log")[row], 1e-12);
    }
  }
}

TEST(KaplanMeier, MediansAndRestrictedMeansMatchR) {
  SKIP_WITHOUT_SHARED_DATA("statistics");
  const Table r = read_table(test::shared_data("statistics/km_expected_summary.csv"));
  ASSERT_EQ(r.rows(), 4);
  for (std::size_t row = 0; row < r.rows(); ++row) {
    const KaplanMeier curve = reference_curve(r.column("case").text(row));
    const double horizon = r.numbers("tau")[row];
    EXPECT_EQ(curve.time_at(0.5).estimate, r.numbers("median")[row]);
    EXPECT_EQ(curve.time_at(0.5).low, r.numbers("median_lo95")[row]);
    EXPECT_EQ(curve.time_at(0.5).high, r.numbers("median_hi95")[row]);
    EXPECT_NEAR(curve.survival_at(horizon), r.numbers("surv_at_tau")[row], 1e-12);
    EXPECT_NEAR(curve.restricted_mean(horizon).estimate, r.numbers("rmean")[row], 1e-9);
    EXPECT_NEAR(curve.restricted_mean(horizon).se, r.numbers("rmean_se")[row], 1e-9);
  }
}

TEST(KaplanMeier, WeightedErrorsAreThoseOfNudgingEachWeight) {
  Random random(1, 1, "spells");
  std::vector<Spell> spells(60);
  for (Spell& spell : spells) {
    const double entry = std::floor(4 * random.uniform());
    spell = {entry + std::ceil(9 * random.uniform()), random.chance(0.6), entry,
             0.5 + random.uniform()};
  }
  const KaplanMeier curve(spells);
  const SurvivalStep step = curve.steps()[5];
  double curve_variance = 0;
  double mean_variance = 0;
  for (std::size_t i = 0; i < spells.size(); ++i) {
    std::vector<Spell> nudged = spells;
    nudged[i].weight *= 1 + 1e-6;
    const KaplanMeier other(nudged);
    curve_variance += std::pow(1e6 * (other.survival_at(step.time) - step.survival), 2);
    mean_variance +=
        std::pow(1e6 * (other.restricted_mean(8).estimate - curve.restricted_mean(8).estimate), 2);
  }
  EXPECT_NEAR(step.se, std::sqrt(curve_variance), 1e-6);
  EXPECT_NEAR(curve.restricted_mean(8).se, std::sqrt(mean_variance), 1e-5);
}

TEST(KaplanMeier, WithoutCensoringItIsTheShareStillGoing) {
  EXPECT_TRUE(rc::check([](const std::vector<std::uint8_t>& times, std::uint8_t at) {
    RC_PRE(!times.empty());
    std::vector<Spell> spells;
    double going = 0;
    for (const std::uint8_t time : times) {
      spells.push_back({.time = 1.0 * time, .event = true, .weight = 0.3});
      going += time > at ? 1 : 0;
    }
    RC_ASSERT(std::abs(KaplanMeier(spells).survival_at(at) - going / times.size()) < 1e-12);
  }));
}

}  // namespace
}  // namespace epitie
