// Each tie is ended as soon as it forms. Formations are then Poisson, with a mean that can be
// summed over all pairs however people come, age and go.

#include <gtest/gtest.h>

#include <cmath>

#include "network/open_network.hpp"

namespace epitie {
namespace {

using test::expect_poisson;
using test::OpenNetwork;

/// The attempts' rate is set for up to 2% too few people, and usually 0.5%.
TEST(ChangingPeople, FormTiesAtARateInverseToTheirExactNumber) {
  OpenNetwork open(1000, "mean_degree.coefficient = 0");
  double formed = 0;
  double expected = 0;
  for (int round = 0; round < 300; ++round) {
    for (const std::size_t size : {1000, 1014, 1040, 1000, 960}) {
      open.resize(size);
      formed += open.run(0.004);
      expected += open.expected_without_terms(0, 1000, 0.004);
    }
  }
  ASSERT_LT(4 / std::sqrt(expected), 0.004);
  expect_poisson(formed, expected);
}

TEST(ChangingPeople, FormTiesAgainAfterAllHaveLeft) {
  OpenNetwork open(40, "mean_degree.coefficient = 0\nage_gap.spread.coefficient = 0");
  std::map<std::size_t, std::pair<double, double>> by_size;
  for (int round = 0; round < 200; ++round) {
    for (const std::size_t size : {0, 2, 0, 1, 3, 40}) {
      open.resize(size);
      by_size[size].first += open.run(0.01);
      by_size[size].second += open.expected_without_terms(0, 40, 0.01);
    }
  }
  for (const auto& [size, counts] : by_size) {
    SCOPED_TRACE(size);
    expect_poisson(counts.first, counts.second);
  }
}

/// Over two turns of the birth cohorts, while the population falls to a third and recovers.
void expect_exact_partners_with_age(double per_year_of_age) {
  constexpr double step = 2.5;
  constexpr double first_size = 1000;
  const double ties = -2.5 - 70 * per_year_of_age;
  OpenNetwork open(
      1000, fmt::format("mean_degree.coefficient = {}\nage_gap = {{ centre = 5, "
                        "spread.coefficient = -0.2 }}\n{}",
                        ties,
                        per_year_of_age == 0
                            ? ""
                            : fmt::format("covariate.age.coefficient = {}", per_year_of_age)));
  const double span =
      per_year_of_age == 0 ? step : std::expm1(2 * per_year_of_age * step) / (2 * per_year_of_age);
  const People& people = open.people;
  std::vector<double> expected;
  for (int turn = 0; turn < 40; ++turn) {
    people.for_each([&](PersonId person) {
      if (open.age(person) + step > 55) open.remove(person);
    });
    for (int i = 0; i < (turn < 20 ? 20 : 70); ++i) open.admit(i % 2 == 0, 18, 18 + step);
    if (turn % 3 == 0) open.go_on_in_a_copy();
    expected.resize(people.arrivals() + 1);
    const double scale = span * first_size / static_cast<double>(people.size());
    people.for_each([&](PersonId man) {
      if (!people.male(man)) return;
      people.for_each([&](PersonId woman) {
        if (people.male(woman)) return;
        const double mean =
            scale * std::exp(ties - 0.2 * std::abs(open.age(man) - open.age(woman) - 5) +
                             per_year_of_age * (open.age(man) + open.age(woman)));
        expected[people.serial(man)] += mean;
        expected[people.serial(woman)] += mean;
      });
    });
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
  EXPECT_EQ(open.partners[0], 0);
  expect_poisson(total, expected_total);
  ASSERT_GT(squared_errors.count, 1500);
  EXPECT_NEAR(squared_errors.mean(), 1, 4 * std::sqrt(2.1 / squared_errors.count));
}

TEST(ChangingPeople, EachGetTheirExactShareOfTiesUnderAnAgeGap) {
  expect_exact_partners_with_age(0);
}

TEST(ChangingPeople, EachGetTheirExactShareOfTiesUnderATermThatGrowsWithAge) {
  expect_exact_partners_with_age(0.02);
}

}  // namespace
}  // namespace epitie
