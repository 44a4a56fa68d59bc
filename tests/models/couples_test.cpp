#include "models/couples/couples.hpp"

#include "small_model.hpp"
#include "support/errors.hpp"

namespace epitie::couples {
namespace {

Value::Entries senegal() {
  return {{"female_index_share", 0.3829},
          {"circumcised", 1},
          {"condom_use", 0.0147},
          {"population_incidence", 0.0005}};
}

TEST(Couples, SenegalMatchesTheCheckValues) {
  const Value keys(senegal());
  const Parameters couple = read_parameters(ParameterReader(keys));
  EXPECT_SIX_DIGITS(yearly_risk(couple, false), 0.107080);
  EXPECT_SIX_DIGITS(yearly_risk(couple, true), 0.0464396);
  EXPECT_SIX_DIGITS(test::Point("couples", senegal())["partner_risk"], 0.0838606);
  EXPECT_SIX_DIGITS(test::Point("couples", senegal())["external_share"], 0.00592694);
}

TEST(Couples, AGivenPartnerRiskMatchesFigureS1) {
  const std::vector<std::array<double, 3>> rows{
      {0.001, 0.066, 0.0149254}, {0.001, 0.083, 0.0119048}, {0.001, 0.104, 0.00952381},
      {0.01, 0.066, 0.131579},   {0.01, 0.083, 0.107527},   {0.01, 0.104, 0.0877193},
      {0.03, 0.066, 0.312500},   {0.03, 0.083, 0.265487},   {0.03, 0.104, 0.223881}};
  for (const auto& [incidence, risk, share] : rows) {
    const test::Point point("couples",
                            {{"population_incidence", incidence}, {"given_partner_risk", risk}});
    EXPECT_SIX_DIGITS(point["external_share"], share);
  }
}

TEST(Couples, IncidenceCanBeDerivedFromPrevalenceButNotGivenToo) {
  const test::Point derived("couples", {{"population_prevalence", 0.22}});
  const test::Point given("couples", {{"population_incidence", 0.02}});
  EXPECT_DOUBLE_EQ(derived["external_incidence"], 0.02);
  EXPECT_DOUBLE_EQ(derived["external_share"], given["external_share"]);
  const Value::Entries both{{"population_prevalence", 0.2}, {"population_incidence", 0.02}};
  EXPECT_THAT(test::refusal([&] { return test::Point("couples", both); }),
              test::mentions("population_prevalence", "population_incidence", "none"));
}

TEST(Couples, TheShareIsAFractionOrUndefinedWithAWarning) {
  EXPECT_TRUE(rc::check([] {
    Value::Entries keys{{"acts_per_year", 200 * test::any_fraction()}};
    for (const char* key :
         {"transmission_per_act", "condom_efficacy", "circumcision_efficacy", "female_index_share",
          "circumcised", "condom_use", "population_incidence"}) {
      keys.emplace_back(key, test::any_fraction());
    }
    const test::Point point("couples", keys);
    RC_ASSERT(probability.contains(point["partner_risk"]));
    RC_ASSERT(std::isnan(point["external_share"]) == !point.warnings().empty());
    RC_ASSERT(!(point["external_share"] < 0 || point["external_share"] > 1));
  }));
  const test::Point nobody("couples", {{"population_incidence", 0}, {"acts_per_year", 0}});
  EXPECT_THAT(nobody.warnings(), test::mentions("external_share is undefined"));
}

}  // namespace
}  // namespace epitie::couples
