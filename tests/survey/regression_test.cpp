#include "survey/analyses/regression.hpp"

#include <rapidcheck.h>

#include <map>

#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/mutation.hpp"
#include "support/places.hpp"
#include "tables.hpp"

namespace epitie::survey {
namespace {

using test::mentions;
using test::value_of;
using testing::ElementsAre;

TEST(Regression, MatchesAdaptiveQuadratureInR) {
  SKIP_WITHOUT_SHARED_DATA("statistics");
  const auto fit = [](const std::string& name, const std::string& formula) {
    return regress(read_table(test::shared_data("statistics/nb_" + name + ".csv")), {formula});
  };
  const std::string owls = "calls ~ satiated + male + arrival_c + (1|nest)";
  const std::map<std::string, Results> fits{
      {"salamanders", fit("salamanders", "count ~ mined_no + cover + Wtemp + DOY + (1|site)")},
      {"owls_nooffset", fit("owls", owls)},
      {"owls_offset", fit("owls", owls + " + offset(log(brood_size))")}};
  const std::map<std::string, std::string> others{
      {"theta", "theta"}, {"re_sd", "group_sd"}, {"loglik", "log_likelihood"}};
  const Table r = read_table(test::shared_data("statistics/nb_expected.csv"));
  int compared = 0;
  for (std::size_t row = 0; row < r.rows(); ++row) {
    const std::string term = r.column("term").text(row);
    if (!r.column("method").text(row).starts_with("agq") || term.starts_with("log_")) continue;
    const Results& ours = fits.at(r.column("case").text(row));
    if (others.contains(term)) {
      EXPECT_NEAR(value_of(ours.tables.at("fit"), others.at(term)), r.numbers("estimate")[row],
                  1e-3);
      continue;
    }
    for (const char* column : {"estimate", "se"}) {
      EXPECT_NEAR(value_of(ours.tables.at("coefficients"), term, column), r.numbers(column)[row],
                  1e-4);
    }
    ++compared;
  }
  EXPECT_EQ(compared, 13);
}

Table small_counts() {
  return parse_table(
      "y,arm,x,id,even\n0,a,1,1,3\n9,a,2,1,3\n3,a,4,2,3\n1,b,3,2,3\n20,b,1,3,6\n3,b,0,3,9\n",
      "f.csv");
}

TEST(Regression, AFactorsRatioIsTheRatioOfItsMeans) {
  const Table table = regress(small_counts(), {"y ~ arm"}).tables.at("coefficients");
  EXPECT_THAT(table.column("term").texts, ElementsAre("(Intercept)", "armb"));
  EXPECT_NEAR(value_of(table, "(Intercept)", "ratio"), 4, 1e-4);
  EXPECT_NEAR(value_of(table, "armb", "ratio"), 2, 1e-4);
}

TEST(Regression, TermsAreNamedAsInR) {
  const auto terms = [](const std::string& formula) {
    return regress(small_counts(), {formula}).tables.at("coefficients").column("term").texts;
  };
  EXPECT_THAT(terms("y ~ arm * x"), ElementsAre("(Intercept)", "armb", "x", "armb:x"));
  EXPECT_THAT(terms("y ~ factor(id) - 1"),
              ElementsAre("factor(id)1", "factor(id)2", "factor(id)3"));
}

TEST(Regression, SteadyCountsGiveThePoissonFit) {
  const Results results = regress(small_counts(), {"even ~ arm + (1|id)"});
  EXPECT_THAT(results.warnings, testing::Contains(mentions("Poisson")));
  const Table plain = regress(small_counts(), {"even ~ arm"}).tables.at("coefficients");
  EXPECT_NEAR(value_of(plain, "armb", "se"), std::sqrt(1.0 / 9 + 1.0 / 18), 1e-4);
}

TEST(Regression, ModelsThatCannotBeFittedSayWhy) {
  const auto fault = [](const std::string& formula) {
    return test::refusal([&] { regress(small_counts(), {formula}); });
  };
  EXPECT_THAT(fault("y ~ log(x)"), mentions("line 7", "log(x)"));
  EXPECT_THAT(fault("y ~ id + factor(id)"), mentions("factor(id)3", "follows from"));
  EXPECT_THAT(fault("y ~ z"), mentions("y, arm, x, id"));
  EXPECT_THAT(fault("y ~ x + (x|id)"), mentions("needs \"1\" at \"x|id)\""));
  EXPECT_THAT(fault("y ~ poly(x)"), mentions("factor(), log()"));
}

TEST(Regression, TheRangeOfAGeometricCountIsExact) {
  // With theta 1 and mean 99, P(count <= k) = 1 - 0.99^(k + 1).
  const Interval range = count_range(std::log(99.0), 0, 1);
  EXPECT_EQ(range.low, 2);
  EXPECT_EQ(range.high, 367);
}

TEST(Formula, AnyNameSurvivesBackquotes) {
  EXPECT_TRUE(rc::check([] {
    const auto name = *rc::gen::nonEmpty(
        rc::gen::container<std::string>(rc::gen::elementOf(std::string("a01 +~(|)*:-"))));
    const Formula formula =
        parse_formula(fmt::format("`{0}`~ `{0}` + offset( log(`{0}`))+(1 | `{0}`)", name));
    RC_ASSERT(formula.columns() == std::vector<std::string>(4, name));
  }));
}

TEST(Formula, DamagedTextIsParsedOrRefused) {
  Random random(1, 1, "formula");
  for (int round = 0; round < 3000; ++round) {
    const std::string text =
        test::mutated("y ~ a*factor(b) + offset(log(`t`)) + (1|id) - 1", random);
    test::refusal([&] {
      EXPECT_THAT(parse_formula(text).columns(), testing::Each(testing::Not(""))) << text;
    });
  }
}

}  // namespace
}  // namespace epitie::survey
