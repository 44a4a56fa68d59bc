#include "models/risk_groups/risk_groups.hpp"

#include <numeric>

#include "small_model.hpp"
#include "support/errors.hpp"

namespace epitie::risk_groups {
namespace {

using test::any_fraction;
using test::mentions;
using test::Point;

Point at(Value::Entries keys) { return {"risk-groups", std::move(keys)}; }

System any_system() {
  Parameters drawn = default_parameters();
  drawn.groups = *rc::gen::inRange(1, 15);
  drawn.partner_rate_scale = 0.01 + any_fraction();
  drawn.partner_rate_exponent = 2 * any_fraction();
  drawn.group_shape = 0.5 + 3 * any_fraction();
  drawn.assortativeness = any_fraction();
  return System(drawn);
}

std::vector<double> sizes_of(const State& state) {
  std::vector<double> sizes = state.susceptible;
  for (std::size_t group = 0; group < sizes.size(); ++group) sizes[group] += state.infected[group];
  return sizes;
}

/// One row of the printed mixing matrix: the share of a group's partners that each group supplies.
std::vector<double> partner_shares(const System& system, const std::vector<double>& sizes,
                                   std::size_t group) {
  const double offered =
      std::inner_product(sizes.begin(), sizes.end(), system.partner_rate.begin(), 0.0);
  std::vector<double> shares(sizes.size());
  for (std::size_t other = 0; other < sizes.size() && offered > 0; ++other) {
    shares[other] =
        (1 - system.assortativeness) * system.partner_rate[other] * sizes[other] / offered;
  }
  shares[group] += system.assortativeness;
  return shares;
}

/// One round of the steady-state equations as printed, with the full mixing matrix.
State iterate(const System& system, const State& state) {
  const std::vector<double> sizes = sizes_of(state);
  State next = state;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const std::vector<double> partners = partner_shares(system, sizes, i);
    double force = 0;
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      force += system.partner_rate[i] * partners[j] * state.infected[j] / sizes[j] *
               system.years_infectious / system.years_infected;
    }
    next.force[i] = force;
    next.susceptible[i] = system.exit_rate * system.share[i] / (system.exit_rate + force);
    next.infected[i] = force * next.susceptible[i] * system.years_infected;
  }
  return next;
}

TEST(RiskGroups, CoefficientsMatchTheCheckValues) {
  const System system(default_parameters());
  EXPECT_SIX_DIGITS(system.partnership_risk[0], 0.495500);
  EXPECT_SIX_DIGITS(system.partnership_risk[1], 0.0514503);
  EXPECT_SIX_DIGITS(system.partnership_risk[2], 0.164142);
  EXPECT_SIX_DIGITS(system.years_infectious, 0.679271);
  EXPECT_SIX_DIGITS(system.share[0], 0.146906);
  EXPECT_SIX_DIGITS(system.share[1], 0.187743);
  EXPECT_SIX_DIGITS(system.share[9], 0.0194056);
}

TEST(RiskGroups, ThresholdMatchesTheCheckValues) {
  EXPECT_SIX_DIGITS(at({{"partner_rate_scale", 1}})["r0"], 18.0515);
  EXPECT_SIX_DIGITS(at({})["threshold_scale"], 0.0553970);
  EXPECT_SIX_DIGITS(at({})["threshold_partners_per_year"], 0.671277);
  EXPECT_SIX_DIGITS(at({{"assortativeness", 0}})["r0"], 1.57533);
  EXPECT_SIX_DIGITS(at({{"assortativeness", 1}})["r0"], 3.40442);
}

TEST(RiskGroups, EndemicStatesMatchTheCheckValues) {
  const std::vector<std::array<double, 6>> rows{
      {0.056, 1.01088, 0.00158262, 0.000180855, 0.0161597, 921.1},
      {0.06, 1.08309, 0.0120132, 0.00138731, 0.0274971, 128.9},
      {0.075, 1.35386, 0.0503311, 0.00604687, 0.0688733, 36.8},
      {0.1, 1.80515, 0.109917, 0.0140897, 0.131837, 19.9},
      {0.2, 3.61030, 0.285283, 0.0455417, 0.311254, 9.1},
      {0.3, 5.41545, 0.396556, 0.0749781, 0.422750, 6.6}};
  for (const auto& [scale, r0, prevalence, incidence, risen, percent] : rows) {
    const Point point = at({{"partner_rate_scale", scale}});
    EXPECT_SIX_DIGITS(point["r0"], r0);
    EXPECT_SIX_DIGITS(point["prevalence"], prevalence);
    EXPECT_SIX_DIGITS(point["incidence"], incidence);
    EXPECT_SIX_DIGITS(point["prevalence_after_rise"], risen);
    EXPECT_NEAR(100 * point["relative_rise"], percent, 0.05);
  }
  const Table groups = at({}).table("groups");
  EXPECT_SIX_DIGITS(groups.numbers("prevalence").front(), 0.0107722);
  EXPECT_SIX_DIGITS(groups.numbers("prevalence").back(), 0.514657);
}

TEST(RiskGroups, TheShapeMovesTheThresholdAndTheRiseFromOnePercent) {
  const std::vector<std::array<double, 4>> rows{
      {1, 0.0701791, 0.0242649, 69}, {2, 0.0561778, 0.101829, 146}, {3, 0.0479516, 0.223516, 257}};
  for (const auto& [shape, threshold, prevalence, percent] : rows) {
    EXPECT_SIX_DIGITS(at({{"group_shape", shape}})["threshold_scale"], threshold);
    EXPECT_SIX_DIGITS(at({{"group_shape", shape}})["prevalence"], prevalence);
    Parameters shaped = default_parameters();
    shaped.group_shape = shape;
    const double scale = 0.1 * factor_for_prevalence(System(shaped), 0.01).value_or(0);
    const Point point = at({{"group_shape", shape}, {"partner_rate_scale", scale}});
    EXPECT_NEAR(point["prevalence"], 0.01, 1e-12);
    EXPECT_NEAR(100 * point["relative_rise"], percent, 0.5);
  }
}

TEST(RiskGroups, TrajectoryMatchesTheCheckValues) {
  const std::vector<double> series = at({}).run.series;
  EXPECT_SIX_DIGITS(series.at(2 * 10), 0.00168702);
  EXPECT_SIX_DIGITS(series.at(2 * 25), 0.00730570);
  EXPECT_SIX_DIGITS(series.at(2 * 50), 0.0635722);
  EXPECT_SIX_DIGITS(series.at(2 * 100), 0.119355);
}

TEST(RiskGroups, TrajectorySettlesAtTheEndemicState) {
  const System system(default_parameters());
  const State last = trajectory(system, 0.001, 1500).back();
  EXPECT_NEAR(last.prevalence() / endemic(system).state.prevalence(), 1, 1e-6);
  EXPECT_NEAR(last.incidence() / endemic(system).state.incidence(), 1, 1e-6);
}

TEST(RiskGroups, BelowTheThresholdNobodyIsInfectedAndTheRiseIsUndefined) {
  const Point point = at({{"partner_rate_scale", 0.05}});
  EXPECT_SIX_DIGITS(point["r0"], 0.902575);
  EXPECT_EQ(point["prevalence"], 0);
  EXPECT_EQ(point["incidence"], 0);
  EXPECT_EQ(point["prevalence_after_rise"], 0);
  EXPECT_TRUE(std::isnan(point["relative_rise"]));
  EXPECT_THAT(point.warnings(), mentions("relative_rise", "R0"));
}

TEST(RiskGroups, EndemicStateIsRightJustAboveTheThreshold) {
  const System unit(default_parameters());
  const System system = unit.scaled(1.001 / reproduction_number(unit));
  State state{system.share, system.share, system.share};
  for (int round = 0; round < 25000; ++round) state = iterate(system, state);
  EXPECT_NEAR(endemic(system).state.prevalence() / state.prevalence(), 1, 1e-8);
  EXPECT_NEAR(endemic(system).state.incidence() / state.incidence(), 1, 1e-8);
  EXPECT_EQ(endemic(system.scaled(0.999)).state.prevalence(), 0);
}

TEST(RiskGroups, OneGroupHasTheTextbookPrevalence) {
  for (const double r0 : {1.000001, 1.001, 2.0, 50.0}) {
    const double scale = r0 * at({{"groups", 1}})["threshold_scale"];
    const Point point = at({{"groups", 1}, {"partner_rate_scale", scale}});
    EXPECT_NEAR(point["prevalence"] / (1 - 1 / r0), 1, 1e-7);
  }
}

TEST(RiskGroups, AMeanPartnerRateStandsForTheScale) {
  const Point point = at({{"mean_partner_rate", at({})["partners_per_year"]}});
  EXPECT_SIX_DIGITS(point["prevalence"], 0.109917);
  EXPECT_THAT(test::refusal([] {
                at({{"mean_partner_rate", 1}, {"partner_rate_scale", 1}});
              }),
              mentions("mean_partner_rate", "partner_rate_scale", "none"));
}

TEST(RiskGroups, WithoutTransmissionThereIsNoThreshold) {
  const Point point = at({{"partnership_months", 0}});
  EXPECT_EQ(point["r0"], 0);
  EXPECT_TRUE(std::isnan(point["threshold_scale"]));
  EXPECT_THAT(point.warnings(), mentions("threshold is undefined"));
}

TEST(RiskGroups, R0IsTheGrowthFactorOfGenerations) {
  EXPECT_TRUE(rc::check([] {
    const System system = any_system();
    RC_PRE(system.assortativeness < 0.9);
    std::vector<double> cases = system.share;
    std::vector<std::vector<double>> partners;
    partners.reserve(cases.size());
    while (partners.size() < cases.size()) {
      partners.push_back(partner_shares(system, system.share, partners.size()));
    }
    double growth = 1;
    for (int generation = 0; generation < 1000; ++generation) {
      std::vector<double> next(cases.size());
      for (std::size_t j = 0; j < cases.size(); ++j) {
        const double caused = cases[j] / growth * system.years_infectious * system.partner_rate[j];
        for (std::size_t i = 0; i < cases.size(); ++i) next[i] += caused * partners[j][i];
      }
      cases = next;
      growth = std::accumulate(cases.begin(), cases.end(), 0.0);
    }
    RC_ASSERT(std::abs(reproduction_number(system) / growth - 1) < 1e-6);
  }));
}

TEST(RiskGroups, EndemicStateSolvesTheEquationsAndPartnershipsBalance) {
  EXPECT_TRUE(rc::check([] {
    const System system = any_system();
    const State state = endemic(system).state;
    RC_ASSERT((state.prevalence() > 0) == (reproduction_number(system) > 1));
    const State next = iterate(system, state);
    const std::vector<double> sizes = sizes_of(state);
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      RC_ASSERT(std::abs(next.force[i] - state.force[i]) <= 1e-10 * state.force[i]);
      const std::vector<double> own = partner_shares(system, sizes, i);
      RC_ASSERT(std::abs(std::accumulate(own.begin(), own.end(), 0.0) - 1) < 1e-12);
      for (std::size_t j = 0; j < i; ++j) {
        const double theirs = partner_shares(system, sizes, j)[i];
        RC_ASSERT(std::abs(sizes[i] * system.partner_rate[i] * own[j] -
                           sizes[j] * system.partner_rate[j] * theirs) < 1e-12);
      }
    }
  }));
}

TEST(RiskGroups, PopulationIsConservedUpToAidsDeaths) {
  EXPECT_TRUE(rc::check([] {
    System system = any_system();
    const State steady = endemic(system).state;
    double reach_death = 1;
    for (const double rate : system.progression_rate)
      reach_death *= rate / (rate + system.exit_rate);
    const double deaths =
        reach_death * steady.incidence() * steady.population() * (1 - steady.prevalence());
    RC_ASSERT(std::abs(system.exit_rate * (1 - steady.population()) - deaths) < 1e-12);

    system.progression_rate.back() = 0;
    for (const State& state : trajectory(system, 0.01, 20)) {
      RC_ASSERT(std::abs(state.population() - 1) < 1e-9);
    }
  }));
}

TEST(SlowRiskGroups, ExtremeInputsGiveNumbersOrAWarning) {
  for (const Value::Entries& keys : std::vector<Value::Entries>{
           {{"partner_rate_scale", 0}},
           {{"initial_prevalence", 0}},
           {{"groups", 300}, {"group_scale", 0.001}, {"years", 2}},
           {{"groups", 10000}, {"group_shape", 1000}, {"years", 0}},
           {{"acute_transmission_per_act", 1}, {"behaviour_rise", -1}},
           {{"partner_rate_scale", 10000}, {"partner_rate_exponent", 10}}}) {
    const Point point = at(keys);
    for (const char* name : {"r0", "prevalence", "incidence", "prevalence_after_rise"}) {
      EXPECT_TRUE(std::isfinite(point[name])) << name << " at " << Value(keys).to_toml();
    }
    const bool warned = point.warnings().find("stops early") != std::string::npos;
    for (const double value : point.run.series) EXPECT_TRUE(warned || value >= 0);
  }
}

}  // namespace
}  // namespace epitie::risk_groups
