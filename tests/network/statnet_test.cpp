// Against the answers of ergm 4.8.1 and tergm 4.2.1.

#include "io/tables/table_reader.hpp"
#include "network/closed_network.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

std::string oracle_people() {
  return fmt::format(
      "[population]\npeople = '{}'\nattributes.group.column = 'group'\n[network.main]\nduration = "
      "'20 days'\n",
      test::test_data("statnet/oracle_nodes.csv"));
}

double people_where(const Table& table, const char* column, double value) {
  return static_cast<double>(
      std::count(table.numbers(column).begin(), table.numbers(column).end(), value));
}

std::string our_name(const std::string& term) {
  const std::map<std::string, std::string> names{{"edges", "ties"},
                                                 {"concurrent", "concurrency"},
                                                 {"concurrent.male0", "concurrency.female"},
                                                 {"concurrent.male1", "concurrency.male"},
                                                 {"nodematch.group", "same_group.group"},
                                                 {"nodefactor.group.2", "mean_degree.\"group=2\""},
                                                 {"absdiffby.age.male", "age_gap.spread"}};
  return names.at(term);
}

TEST(SlowStatnet, TheFiveFitsAgreeWithinAQuarterOfAStandardError) {
  const Table people = read_table(test::test_data("statnet/oracle_nodes.csv"));
  const std::string by_sex =
      fmt::format("ties = 454\nmax_degree = 3\nconcurrency = {{ female = {}, male = {} }}\n",
                  15 / people_where(people, "male", 0), 80 / people_where(people, "male", 1));
  const std::map<std::string, std::string> models{
      {"A", "pairs = 'any'\nties = 400"},
      {"B", "pairs = 'any'\nties = 400\nconcurrency = 0.1"},
      {"C", fmt::format("pairs = 'any'\nties = 450\nmax_degree = 3\nsame_group.group = "
                        "{}\nmean_degree.'group=2' = {}",
                        350.0 / 450, 400 / people_where(people, "group", 2))},
      {"D", by_sex},
      {"E", by_sex + fmt::format("age_gap = {{ centre = 5.38, spread = {} }}", 1866.0 / 454)}};
  const Table fits = read_table(test::test_data("statnet/fits.csv"));
  int compared = 0;
  for (const auto& [name, keys] : models) {
    const test::ClosedNetwork model(oracle_people() + keys);
    for (std::size_t row = 0; row < fits.rows(); ++row) {
      const std::string term = fits.column("term").text(row);
      if (fits.column("model").text(row) != name || term == "deg4+") continue;
      EXPECT_NEAR(model.coefficient(our_name(term)), std::stod(fits.column("coef").text(row)),
                  fits.numbers("se_total")[row] / 4)
          << name << " " << term;
      ++compared;
    }
  }
  EXPECT_EQ(compared, 13);
}

TEST(SlowStatnet, TheGhanaFitAgreesAndHoldsItsTargets) {
  const test::ClosedNetwork model(fmt::format(R"(
    population.people = '{}'
    [network.main]
    duration = '1124 days'
    ties = 4544
    max_degree = 3
    concurrency = {{ male = 0.178, female = 0.028 }}
    age_gap = {{ centre = 5.38, spread = 4.11 }})",
                                              test::test_data("statnet/ghana_nodes.csv")));
  const Table fit = read_table(test::test_data("statnet/ghana_fit.csv"));
  auto counts = model.long_run_counts(1000);
  ASSERT_EQ(fit.rows(), 4U);
  for (std::size_t row = 0; row < fit.rows(); ++row) {
    const std::string name = our_name(fit.column("term").text(row));
    const double target = fit.numbers("target")[row];
    EXPECT_NEAR(model.coefficient(name), fit.numbers("coef")[row], fit.numbers("se_total")[row] / 4)
        << name;
    EXPECT_NEAR(counts[name].mean(), target, target * (target < 200 ? 0.02 : 0.01)) << name;
  }
}

TEST(SlowStatnet, ItsFormationCoefficientsGiveItsDynamics) {
  // Terms with a coefficient of 0 only measure.
  const std::string shared =
      "pairs = 'any'\nstatnet_step = '1 day'\ndegree = { 0.coefficient = 0, 1.coefficient = 0, "
      "2.coefficient = 0 }\n";
  const std::map<std::string, std::string> cases{
      {"A", "ties.coefficient = -10.1"},
      {"B", "ties.coefficient = -8.9\nconcurrency.coefficient = -1.9"},
      {"C",
       "ties.coefficient = -10.95\nmax_degree = 3\nsame_group.group.coefficient = "
       "1.25\nmean_degree.'group=2'.coefficient = 0.3"}};
  const Table dynamics = read_table(test::test_data("statnet/dynamics.csv"));
  int compared = 0;
  for (const auto& [name, keys] : cases) {
    auto counts = test::ClosedNetwork(fmt::format("{}{}{}", oracle_people(), shared, keys))
                      .long_run_counts(1000);
    for (std::size_t row = 0; row < dynamics.rows(); ++row) {
      const std::string term = dynamics.column("stat").text(row);
      if (dynamics.column("case").text(row) != name || term.starts_with("deg4") ||
          term == "deg6+" || term == "mean.age")
        continue;
      const std::string ours =
          term.starts_with("degree") ? "degree." + term.substr(6) : our_name(term);
      if (!counts.contains(ours)) continue;
      // tergm's steps are a twentieth of a duration, which moves its figures by up to about 5%.
      const double theirs = dynamics.numbers("mean")[row];
      EXPECT_NEAR(counts[ours].mean(), theirs, 0.05 * theirs + 3 * dynamics.numbers("se_mean")[row])
          << name << " " << term;
      ++compared;
    }
  }
  EXPECT_EQ(compared, 15);
}

}  // namespace
}  // namespace epitie
