// Terms on the square root of age, against sums over all pairs.

#include "network/open_network.hpp"

namespace epitie {
namespace {

/// With pair terms alone, ties are independent.
TEST(RootOfAge, LeavesEachPairItsExactChanceOfATie) {
  const test::ClosedNetwork model(R"(
    population.size = 1000
    [network.main]
    duration = '1 year'
    pairs = 'any'
    mean_degree.coefficient = -2
    absolute_difference.sqrt_age.coefficient = -2.5
    covariate.sqrt_age.male.coefficient = -0.25)");
  const People& people = model.people;
  std::map<std::string, double> expected;
  double& ties = expected["mean_degree"];
  double& gaps = expected["absolute_difference.sqrt_age"];
  double& sums = expected["covariate.sqrt_age.male"];
  for (PersonId a = 0; a < people.slots(); ++a) {
    for (PersonId b = 0; b < a; ++b) {
      const double one = std::sqrt(people.age(a, 0));
      const double other = std::sqrt(people.age(b, 0));
      const double sum = people.male(a) || people.male(b) ? one + other : 0;
      const double chance = 1 / (1 + std::exp(2 + 2.5 * std::abs(one - other) + 0.25 * sum));
      ties += chance;
      gaps += chance * std::abs(one - other);
      sums += chance * sum;
    }
  }
  auto counts = model.long_run_counts(100);
  for (const auto& [name, value] : expected) {
    ASSERT_LT(counts[name].se(), 0.01 * value) << name;
    EXPECT_NEAR(counts[name].mean(), value, 4 * counts[name].se()) << name;
  }
}

struct RootTerms {
  double ties = 0;
  double gap = 0;
  double sum = 0;

  std::string keys() const {
    return fmt::format(
        "mean_degree.coefficient = {}\nabsolute_difference.sqrt_age.coefficient = {}\n"
        "covariate.sqrt_age.coefficient = {}",
        ties, gap, sum);
  }
  /// Adds each person's rate of new partners, `later` years from now, times `weight`.
  void add_rates(const test::OpenNetwork& open, double later, double weight,
                 std::vector<double>& by_serial) const {
    std::array<std::vector<std::pair<std::size_t, double>>, 2> roots;
    open.people.for_each([&](PersonId person) {
      roots[open.people.male(person) ? 1 : 0].emplace_back(open.people.serial(person),
                                                           std::sqrt(open.age(person) + later));
    });
    for (const auto& [woman, hers] : roots[0]) {
      for (const auto& [man, his] : roots[1]) {
        const double rate =
            weight * std::exp(ties + gap * std::abs(his - hers) + sum * (his + hers));
        by_serial[woman] += rate;
        by_serial[man] += rate;
      }
    }
  }
};

/// Each tie is ended as it forms, so formations are Poisson. The whole population turns over.
void expect_exact_partners_with_roots(const RootTerms& terms) {
  constexpr double step = 2.5;
  constexpr std::size_t first_size = 500;
  test::OpenNetwork open(first_size, terms.keys());
  std::vector<double> expected;
  for (int turn = 0; turn < 20; ++turn) {
    open.people.for_each([&](PersonId person) {
      if (open.age(person) + step > 55) open.remove(person);
    });
    for (int i = 0; i < 36; ++i) open.admit(i % 2 == 0, 18, 18 + step);
    if (turn % 3 == 0) open.go_on_in_a_copy();
    expected.resize(open.people.arrivals() + 1);
    // Gauss's rule of two points, whose error here is under 1 in 10,000.
    for (const double side : {-1, 1}) {
      terms.add_rates(open, step / 2 * (1 + side / std::sqrt(3)),
                      step / 2 * first_size / static_cast<double>(open.people.size()), expected);
    }
    open.run(step);
  }
  test::Moments squared_errors;
  double total = 0;
  double expected_total = 0;
  for (std::size_t serial = 0; serial < expected.size(); ++serial) {
    total += open.partners[serial] / 2;
    expected_total += expected[serial] / 2;
    if (expected[serial] < 10) continue;
    squared_errors.add(std::pow(open.partners[serial] - expected[serial], 2) / expected[serial]);
  }
  ASSERT_LT(4 / std::sqrt(expected_total), 0.01);
  test::expect_poisson(total, expected_total);
  ASSERT_GT(squared_errors.count, 800);
  EXPECT_NEAR(squared_errors.mean(), 1, 4 * std::sqrt(2.1 / squared_errors.count));
}

TEST(RootOfAge, GivesEachTheirExactShareOfTiesAsGapsNarrowWithAge) {
  expect_exact_partners_with_roots({.ties = -1, .gap = -3});
}

TEST(RootOfAge, GivesEachTheirExactShareOfTiesUnderATermThatGrowsWithAge) {
  expect_exact_partners_with_roots({.ties = -6.4, .gap = -1.5, .sum = 0.4});
}

TEST(RootOfAge, GivesEachTheirExactShareOfTiesUnderTermsThatFallWithAge) {
  expect_exact_partners_with_roots({.ties = 1.5, .gap = 0.5, .sum = -0.4});
}

TEST(RootOfAge, IsCountedAtPresentAgesInTiesThatFormedYearsAgo) {
  test::OpenNetwork open(400, RootTerms{.ties = -5, .gap = -1, .sum = 0.05}.keys());
  open.people.for_each([&](PersonId person) {
    if (open.age(person) > 40) open.remove(person);
  });
  Network& network = open.network();
  network.run_until(5);
  network.set_ending_rates(0, std::vector(network.structure_of(0).pairs(), 0.05));
  network.run_until(14);
  std::map<std::string, double> recounted;
  network.for_each_tie([&](const Tie& tie) {
    const double his = std::sqrt(open.age(tie.first));
    const double hers = std::sqrt(open.age(tie.second));
    recounted["mean_degree"] += 1;
    recounted["absolute_difference.sqrt_age"] += std::abs(his - hers);
    recounted["covariate.sqrt_age"] += his + hers;
  });
  ASSERT_GT(recounted["mean_degree"], 200);
  for (std::size_t i = 0; i < open.spec().statistics.size(); ++i) {
    const std::string& name = open.spec().statistics[i].name;
    EXPECT_NEAR(network.count(i), recounted.at(name), 1e-6 * recounted.at(name)) << name;
  }
}

}  // namespace
}  // namespace epitie
