#include <gtest/gtest.h>

#include <numeric>

#include "network/closed_network.hpp"
#include "network/equations/cavity.hpp"
#include "network/equations/formation.hpp"
#include "network/fit/first_network.hpp"
#include "support/errors.hpp"

namespace epitie {
namespace {

using test::ClosedNetwork;
using test::mentions;

constexpr const char* every_term = R"(
  population = { size = 300, male_share = 0.45, attributes.wealth.shares = { 1 = 0.6, 4 = 0.4 } }
  [network.main]
  duration = '2 years'
  mean_degree = { all.coefficient = -5, '18-29'.coefficient = -0.4 }
  concurrency.male.coefficient = -0.8
  degree.0.coefficient = 0.3
  age_gap = { centre = 4, spread.coefficient = -0.2, mean.'wealth=4'.coefficient = 0.03 }
  covariate.wealth.coefficient = 0.1
  [network.side]
  duration = '3 months'
  pairs = 'any'
  max_degree = 2
  mean_degree.coefficient = -6
  same_group.sex.coefficient = -1
  absolute_difference.sqrt_age.coefficient = -0.7
  overlap.main.coefficient = -0.9)";

TEST(Cavity, HasTheDerivativesOfItsValues) {
  const ClosedNetwork model(every_term);
  const Structure& block = *model.fit->structure;
  const Features features(block);
  const Types types(block, model.people, {.cells_per_year = 1, .bins = 4, .types = 100});
  Cavity cavity(block, features, types);
  std::vector<double> point(cavity.unknowns().size());
  Random random(1, 1, "demands");
  for (double& log_demand : point) log_demand = random.uniform() - 0.5;
  point.insert(point.end(), model.fit->coefficients.begin(), model.fit->coefficients.end());
  cavity.move_to(point);
  const Matrix derivatives = cavity.derivatives();
  for (std::size_t column = 0; column < point.size(); ++column) {
    constexpr double nudge = 1e-5;
    const auto values_at = [&](double shift) {
      std::vector<double> moved = point;
      moved[column] += shift;
      cavity.move_to(moved);
      return cavity.values();
    };
    const std::vector<double> above = values_at(nudge);
    const std::vector<double> below = values_at(-nudge);
    for (std::size_t row = 0; row < above.size(); ++row) {
      const double slope = (above[row] - below[row]) / (2 * nudge);
      // Whether a pair has a tie is judged at its bins' mean odds, and its variance left out.
      const double allowed =
          row >= cavity.unknowns().size() && column >= cavity.unknowns().size() ? 0.02 : 1e-4;
      EXPECT_NEAR(derivatives[row][column], slope, allowed * (1 + std::abs(slope)))
          << row << " " << column;
    }
  }
}

/// What the pairs would add to each statistic in a year, found by tying each pair in turn.
std::vector<double> flows_by_trying(const ClosedNetwork& model, Network& network) {
  const std::size_t size = model.spec.statistics.size();
  const auto counts = [&] {
    std::vector<double> all(size);
    for (std::size_t i = 0; i < size; ++i) all[i] = network.count(i);
    return all;
  };
  const std::vector<double> before = counts();
  std::vector<double> flows(size);
  for (std::size_t layer = 0; layer < 2; ++layer) {
    for (PersonId one = 0; one < model.people.slots(); ++one) {
      for (PersonId other = 0; other < one; ++other) {
        if (!network.can_tie(layer, one, other)) continue;
        const Tie tie = network.add_tie(layer, one, other);
        std::vector<double> change = counts();
        network.remove_tie(tie);
        add_scaled(change, before, -1);
        const double score =
            std::inner_product(change.begin(), change.end(), network.coefficients().begin(), 0.0);
        add_scaled(flows, change, std::exp(score) / 300);
      }
    }
  }
  return flows;
}

TEST(SlowFormation, IsTheSumOverAllPairsAndHasItsDerivatives) {
  const ClosedNetwork model(every_term);
  const Structure& block = *model.fit->structure;
  Network network = model.start();
  Formation formation(
      block, Types(block, model.people, {.cells_per_year = 4, .bins = 24, .types = 1000}), 0);
  formation.recount(model.people, 0, [&](PersonId person) { return network.kind(person, 0); });
  formation.take(network.tallies_of(0), {2, std::vector<double>(block.pairs(), 1.0 / 300)});
  formation.move_to(model.fit->coefficients);
  const std::vector<double> flows = formation.flows();
  const Matrix derivatives = formation.derivatives();
  const std::vector<double> exact = flows_by_trying(model, network);
  for (std::size_t i = 0; i < exact.size(); ++i) {
    // It includes the 2% of pairs that are tied already, and borrows from each stratum's ages.
    EXPECT_NEAR(flows[i], exact[i], 0.08 * std::abs(exact[i])) << model.spec.key_of(i);
    std::vector<double> moved = model.fit->coefficients;
    moved[i] += 1e-7;
    formation.move_to(moved);
    for (std::size_t feature = 0; feature < flows.size(); ++feature) {
      const double slope = (formation.flows()[feature] - flows[feature]) / 1e-7;
      EXPECT_NEAR(derivatives[feature][i], slope, 1e-3 * (1 + std::abs(slope)))
          << feature << " " << i;
    }
  }
}

TEST(DirectFits, AreExactWhereTiesAreIndependent) {
  // 30 of the 6 x 14 couples, however few that is.
  const ClosedNetwork model(
      "population = { size = 20, male_share = 0.3 }\nnetwork.main = { ties = 30, duration = '1 "
      "year' }");
  EXPECT_NEAR(model.coefficient("ties"), std::log(30.0 / (6 * 14 - 30)), 1e-6);
}

TEST(DirectFits, OfMonogamyGiveTheLawOfMassAction) {
  // Ties = odds x single men x single women.
  const ClosedNetwork model(
      "population = { size = 20000, male_share = 0.45 }\n"
      "network.main = { ties = 7000, max_degree = 1, duration = '1 year' }");
  EXPECT_NEAR(model.coefficient("ties"), std::log(7000.0 / (2000.0 * 4000)), 1e-3);
}

TEST(DirectFits, OfOneLayerOweNothingToAnotherOrToAnUnusedAttribute) {
  const std::string people = R"(
    population = { size = 4000, male_share = 0.47, attributes.role.shares = { fsw = { female = 0.015, male = 0 }, client = { female = 0, male = 0.15 }, general = { female = 0.985, male = 0.85 } } })";
  const std::string paid = R"(
    network.paid = { permitted.role = { client = ["fsw"], general = [], fsw = [] }, ties = 128, duration = "90 days" })";
  const ClosedNetwork both(people + paid +
                           "\nnetwork.main = { mean_degree = 0.9, duration = '975 days' }");
  EXPECT_EQ(both.fit->coefficients.back(), ClosedNetwork(people + paid).fit->coefficients.back());
  EXPECT_NEAR(both.coefficient("ties"), std::log(128.0 / (32 * 282 - 128)), 0.01);

  const std::string uncapped = R"(
    population.size = 10000
    network.main = { mean_degree = 0.9088, duration = '1 year', concurrency = { male = 0.089, female = 0.014 }, age_gap = { centre = 5.38, spread = 4.11 } })";
  EXPECT_EQ(ClosedNetwork(uncapped + "\npopulation.attributes.x.shares = { a = 0.9, b = 0.1 }")
                .fit->coefficients,
            ClosedNetwork(uncapped).fit->coefficients);
}

TEST(SlowDirectFits, OfATinyGroupHoldOnAverageOverItsAges) {
  const ClosedNetwork model(R"(
    population = { size = 5000, attributes.role.shares = { fsw = { female = 0.0011, male = 0 }, rest = { female = 0.9989, male = 1 } } }
    network.main = { duration = '1 year', mean_degree = { all = 0.3, fsw = 6 }, age_gap = { centre = 8, spread = 3 } })");
  test::Moments degree;
  for (std::uint64_t replicate = 0; replicate < 150; ++replicate) {
    Random random(1, replicate, "people");
    Network network = first_network(
        *model.fit, model.population.draw_initial(5000, model.values, random), random);
    network.settle(3, false);
    degree.add(network.count(2) / network.base(2));
  }
  EXPECT_NEAR(degree.mean(), 6, 4 * degree.se());
}

TEST(FirstPeople, OfARareLevelAreOfAllAgesAndOfEveryOtherLevel) {
  for (const int size : {7000, 20000, 36500, 100000}) {
    const ClosedNetwork model(fmt::format(R"(
      population = {{ size = {}, attributes = {{ area.shares = {{ east = 0.5, west = 0.5 }}, role.shares = {{ fsw = {}, rest = {} }} }} }}
      network.main = {{ rule = 'share', duration = '1 year' }})",
                                          size, 100.0 / size, 1 - 100.0 / size));
    std::array<double, 4> by_quarter_of_ages{};
    double eastern = 0;
    model.people.for_each([&](PersonId person) {
      const Traits traits = model.people.traits(person, 0);
      if (level_of(traits.levels, 2) != 0) return;
      ++by_quarter_of_ages.at(static_cast<std::size_t>((traits.age - 18) / 37.001 * 4));
      eastern += level_of(traits.levels, 1) == 0 ? 1 : 0;
    });
    // Closer than two standard deviations of independent draws.
    EXPECT_THAT(by_quarter_of_ages, testing::Each(testing::DoubleNear(25, 6))) << size;
    EXPECT_NEAR(eastern, 50, 7) << size;
  }
}

/// Over some first networks, after their burn-in.
std::vector<test::Moments> first_means(const ClosedNetwork& model, int replicates) {
  std::vector<test::Moments> means(model.spec.statistics.size());
  for (int replicate = 0; replicate < replicates; ++replicate) {
    Network network = first_network(*model.fit, model.people, Random(1, replicate, "ties"));
    network.settle(model.fit->burn_in, false);
    for (std::size_t i = 0; i < means.size(); ++i) means[i].add(network.count(i) / network.base(i));
  }
  return means;
}

TEST(SlowFirstNetworks, MeetTheTargetsWhereStartingFromNoTiesWouldNot) {
  for (const char* keys : {"pairs = 'any', mean_degree = 0.3, concurrency = 0.1",
                           "mean_degree = 0.9088, concurrency = { male = 0.089, female = 0.014 }, "
                           "age_gap = { centre = 5.38, spread = 2 }"}) {
    const ClosedNetwork model(
        fmt::format("population.size = 3000\nnetwork.main = {{ duration = '1 year', {} }}", keys));
    const std::vector<test::Moments> means = first_means(model, 100);
    for (std::size_t i = 0; i < means.size(); ++i) {
      EXPECT_NEAR(means[i].mean(), model.spec.statistics[i].target(model.values), 4 * means[i].se())
          << model.spec.key_of(i);
    }
  }
}

TEST(SlowFirstNetworks, VaryNearlyAsMuchAsStationaryOnes) {
  const ClosedNetwork model(
      "population.size = 1000\nnetwork.main = { duration = '1 year', ties = 400 }");
  // Independent ties are Poisson, and one duration restores 1 - exp(-2) of the variance.
  const double sd = first_means(model, 400).front().sd();
  EXPECT_NEAR(sd, std::sqrt(400 * (1 - std::exp(-2 * model.fit->burn_in))),
              4 * 20 / std::sqrt(800));
}

TEST(SlowUnstableFits, AreReportedAndDoNotLast) {
  const std::string gathered =
      "population.size = 5000\n[network.main]\npairs = 'any'\nduration = '1 year'\nmean_degree = "
      "0.3\nconcurrency = 0.06\ndegree.1 = 0.01";
  const ClosedNetwork model(gathered);
  EXPECT_THAT(model.fit->warnings,
              testing::ElementsAre(mentions("network.main", "unstable", "hold")));
  Network network = first_network(*model.fit, model.people, Random(1, 1, "ties"));
  try {
    network.run_until(30);
    EXPECT_GT(std::abs(std::log(network.count(0) / network.base(0) / 0.3)), 1);
  } catch (const InputError& error) {
    EXPECT_THAT(error.what(), mentions("255 ties"));
  }
  EXPECT_THAT(ClosedNetwork(gathered + "\nhold = 'targets'").fit->warnings, testing::IsEmpty());
}

}  // namespace
}  // namespace epitie
