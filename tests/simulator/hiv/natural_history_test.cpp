#include "simulator/hiv/natural_history.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "simulator/partnerships/partner_choice.hpp"

namespace epitie {
namespace {

TEST(NaturalHistory, Cd4ReproducesTableS1) {
  const Value defaults;
  const NaturalHistory history = read_natural_history(ParameterReader(defaults));
  struct Row {
    bool male;
    double age, to_350, to_200, to_100;
  };
  for (const Row& row : {Row{true, 25, 3.53, 7.50, 11.10},
                         {true, 35, 3.24, 6.90, 10.22},
                         {true, 45, 2.73, 5.79, 8.57},
                         {false, 25, 4.50, 8.47, 12.07},
                         {false, 35, 4.13, 7.79, 11.10},
                         {false, 45, 3.47, 6.54, 9.31}}) {
    const NaturalHistory::Path path = history.path(row.male, row.age, 0);
    EXPECT_NEAR(path.cd4(0), row.male ? 518.4 : 570.3, 0.1);
    EXPECT_NEAR(path.time_at_cd4(350), row.to_350, 0.01);
    EXPECT_NEAR(path.time_at_cd4(200), row.to_200, 0.01);
    EXPECT_NEAR(path.time_at_cd4(100), row.to_100, 0.01);
  }
}

TEST(NaturalHistory, ViralLoadPassesThroughItsMarksAndStaysUnderItsBound) {
  const Value defaults;
  const NaturalHistory history = read_natural_history(ParameterReader(defaults));
  const NaturalHistory::Path path = history.path(true, 30, 0);
  EXPECT_NEAR(history.viral_load(path, 7 / 365.0), 3.35, 1e-9);
  EXPECT_NEAR(history.viral_load(path, 14 / 365.0), 6.7, 1e-9);
  EXPECT_NEAR(history.viral_load(path, 107 / 365.0), 4.5, 1e-9);
  EXPECT_NEAR(history.viral_load(path, (path.time_at_cd4(200) + path.time_at_cd4(25)) / 2), 5.75,
              1e-9);
  EXPECT_NEAR(history.viral_load(path, 40), 7, 1e-9);
  EXPECT_TRUE(rc::check([&](std::uint8_t a, std::uint8_t b, std::uint8_t c) {
    const double from = a * a / 4000.0;
    const double within = from + b * b / 40'000.0;
    RC_ASSERT(history.viral_load(path, within) <=
              history.highest_viral_load(path, from, within + c / 100.0));
  }));
}

TEST(ActRisks, AreTheFiveValuesOfSection72) {
  const Value defaults;
  const ActRisk risk = read_act_risk(ParameterReader(defaults), 0.451);
  const std::array published{0.0001, 0.0002, 0.0005, 0.0015, 0.0044};
  for (std::size_t i = 0; i < published.size(); ++i) {
    EXPECT_NEAR(risk.of(2.0 + static_cast<double>(i), {0, 35}), published[i], 0.00005);
  }
}

TEST(StatusAffinities, GiveThePartnerSharesOfDelvaAndHelleringer) {
  const double aware = 0.2 * 0.6;
  const double a = 0.7;
  const double n = 0.4;
  const double m = 0.3;
  const ByStatus shares{1 - aware, aware * (1 - a), aware * a};
  const auto affinities = status_affinities(shares, n, m);
  const auto partners = [&](KnownStatus own, KnownStatus other) {
    return affinities[own][other] * shares[other];
  };
  const double q = 1 - (1 - aware) * (1 - n);
  EXPECT_NEAR(partners(unaware, on_treatment), aware * a * (1 - n) * (1 - m), 1e-12);
  EXPECT_NEAR(partners(unaware, diagnosed_untreated), aware * (1 - a) * (1 - n), 1e-12);
  EXPECT_NEAR(partners(diagnosed_untreated, diagnosed_untreated), q * (1 - a * (1 - m)), 1e-12);
  EXPECT_NEAR(partners(on_treatment, on_treatment), (1 - m) * q * a + m, 1e-12);
}

}  // namespace
}  // namespace epitie
