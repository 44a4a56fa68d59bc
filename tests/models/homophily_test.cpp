#include "models/homophily/homophily.hpp"

#include "small_model.hpp"
#include "support/errors.hpp"

namespace epitie::homophily {
namespace {

test::Point at(Value::Entries keys) { return {"homophily", std::move(keys)}; }

Parameters any_mixing() {
  using test::any_fraction;
  return {any_fraction(), any_fraction(),       any_fraction(),
          any_fraction(), 500 * any_fraction(), 0.01 * any_fraction(),
          any_fraction(), any_fraction(),       any_fraction()};
}

TEST(Homophily, IncidenceAndImpactMatchTheCheckValues) {
  EXPECT_SIX_DIGITS(at({})["partnership_risk"], 0.633042);
  EXPECT_SIX_DIGITS(at({})["partnership_risk_on_art"], 0.0393070);
  const std::vector<std::pair<Value::Entries, std::array<double, 4>>> rows{
      {{}, {0.0380953, 0.0501254, -0.240000, 0.986842}},
      {{{"homophily", 1}}, {0.0382536, 0.0501254, -0.236842, 0.986842}},
      {{{"serosorting", 0.5}}, {0.0322386, 0.0382536, -0.157241, 0.986842}},
      {{{"homophily", 0.5}, {"serosorting", 0.5}}, {0.0322781, 0.0382536, -0.156207, 0.986842}},
      {{{"diagnosed", 0.9}, {"treated", 0.9}}, {0.0111479, 0.0501254, -0.777600, 1.03022}}};
  for (const auto& [keys, expected] : rows) {
    const test::Point point = at(keys);
    EXPECT_SIX_DIGITS(point["incidence"], expected[0]);
    EXPECT_SIX_DIGITS(point["incidence_without_art"], expected[1]);
    EXPECT_SIX_DIGITS(point["impact"], expected[2]);
    EXPECT_SIX_DIGITS(point["modification_factor"], expected[3]);
  }
}

TEST(Homophily, ModificationFactorsMatchTheCheckValues) {
  const std::vector<std::array<double, 4>> rows{
      {0.01, 0.25, 0.34, 1.50376}, {0.01, 0.9, 0.34, 1.51362}, {0.01, 0.25, 0.04, 1.03383},
      {0.01, 0.9, 0.04, 1.04062},  {0.35, 0.9, 0.34, 1.43774}, {0.35, 0.9, 0.04, 0.988443},
      {0.35, 0.25, 0.04, 0.742009}};
  for (const auto& [prevalence, diagnosed, ratio, factor] : rows) {
    const test::Point point =
        at({{"prevalence", prevalence}, {"diagnosed", diagnosed}, {"art_incidence_ratio", ratio}});
    EXPECT_SIX_DIGITS(point["modification_factor"], factor);
  }
}

TEST(Homophily, HomophilyHasNoEffectAtTheTurningPoint) {
  EXPECT_SIX_DIGITS(at({{"prevalence", 0.35}})["turning_point"], 0.922619);
  EXPECT_SIX_DIGITS(at({})["turning_point"], 0.625);
  EXPECT_NEAR(at({{"diagnosed", 0.625}})["modification_factor"], 1, 1e-14);
}

TEST(Homophily, UndefinedResultsAreMissingAndExplained) {
  const std::vector<std::pair<Value::Entries, std::string>> cases{
      {{{"prevalence", 1}, {"diagnosed", 1}}, "incidence"},
      {{{"prevalence", 0}}, "impact"},
      {{{"partners_per_year", 0}}, "impact"},
      {{{"acts_per_partnership", 0}}, "impact"},
      {{{"transmission_per_act", 0}}, "impact"},
      {{{"serosorting", 1}, {"diagnosed", 1}}, "impact"},
      {{{"serosorting", 1}}, "modification_factor"},
      {{{"treated", 0}}, "modification_factor"},
      {{{"diagnosed", 0}}, "modification_factor"},
      {{{"art_incidence_ratio", 1}}, "modification_factor"},
      {{{"prevalence", 0.04}}, "turning_point"}};
  for (const auto& [keys, outcome] : cases) {
    EXPECT_TRUE(std::isnan(at(keys)[outcome])) << Value(keys).to_toml();
    EXPECT_THAT(at(keys).warnings(), test::mentions(outcome, "undefined"));
  }
  EXPECT_EQ(fmt::format("{}", at({{"serosorting", 1}})["impact"]), "0");
}

TEST(Homophily, CertainTransmissionAndPercentagesAreRefused) {
  EXPECT_THAT(test::refusal([] {
                at({{"transmission_per_act", 1}});
              }),
              test::mentions("transmission_per_act"));
  EXPECT_THAT(test::refusal([] { at({{"diagnosed", 50}}); }), test::mentions("diagnosed", "50"));
}

TEST(Homophily, TheTableOfPartnershipsNamesEachPair) {
  const Table table = at({{"homophily", 1}}).table("partnerships");
  ASSERT_EQ(table.rows(), 16U);
  EXPECT_EQ(table.column("group").text(2), "negative");
  EXPECT_EQ(table.column("partner_group").text(2), "untreated");
  EXPECT_DOUBLE_EQ(table.numbers("population_share")[2], 0.9);
  EXPECT_DOUBLE_EQ(table.numbers("partner_share")[2], 0.025);
  EXPECT_DOUBLE_EQ(table.numbers("partner_share")[15], 1);
}

TEST(Homophily, PartnershipsBalanceBetweenGroups) {
  EXPECT_TRUE(rc::check([] {
    const Parameters mixing = any_mixing();
    RC_PRE(mixing.prevalence * mixing.diagnosed < 1);
    const ByGroup people = population_shares(mixing);
    const auto matrix = partner_matrix(mixing);
    for (std::size_t i = 0; i < people.size(); ++i) {
      double sum = 0;
      for (std::size_t j = 0; j < people.size(); ++j) {
        RC_ASSERT(matrix[i][j] >= 0);
        RC_ASSERT(std::abs(people[i] * matrix[i][j] - people[j] * matrix[j][i]) < 1e-12);
        sum += matrix[i][j];
      }
      RC_ASSERT(std::abs(sum - 1) < 1e-12);
    }
  }));
}

TEST(Homophily, TheShortcutsEqualTheDefinitions) {
  EXPECT_TRUE(rc::check([] {
    Parameters mixing = any_mixing();
    const Effects found = effects(mixing);
    if (std::isnan(found.modification_factor)) RC_ASSERT(!found.warnings.empty());
    if (std::isnan(found.modification_factor)) return;
    RC_ASSERT(std::abs(found.incidence / found.incidence_without_art - 1 - found.impact) < 1e-9);
    mixing.homophily = 1;
    const double ratio = effects(mixing).impact / found.impact_without_homophily;
    RC_ASSERT(std::abs(ratio - found.modification_factor) < 1e-9);
  }));
}

}  // namespace
}  // namespace epitie::homophily
