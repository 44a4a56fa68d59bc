// Targets are the means of networks simulated from random coefficients, so they are feasible
// whatever the equations say. They are then fitted, and simulated again.

#include <gtest/gtest.h>

#include "core/text.hpp"
#include "network/closed_network.hpp"
#include "network/fit/first_network.hpp"

namespace epitie {
namespace {

struct RandomNetwork {
  explicit RandomNetwork(std::uint64_t seed) : random(seed, 1, "specification") {
    const double high = between(0.1, 0.4);
    fixed = fmt::format(
        "population = {{ size = {:.0f}, male_share = {:.2f}, age_groups = [25, 35], attributes = "
        "{{ risk.shares = {{ high = {}, low = {} }}, wealth.shares = {{ 1 = 0.5, 2 = 0.3, 5 = 0.2 "
        "}} }} }}\n",
        seed % 50 == 0 ? 200 : between(2500, 6000), between(0.4, 0.6), high, 1 - high);
    add_layer("main");
    if (!random.chance(0.35)) return;
    add_layer("casual");
    if (random.chance(0.7)) terms["network.casual.overlap.main"] = between(-1.5, 0.3);
  }

  void add_layer(const std::string& name) {
    const std::string layer = "network." + name + ".";
    const auto set = [&](const std::string& line) { fixed += layer + line + "\n"; };
    const auto maybe = [&](double chance, const std::string& key, double low, double high) {
      const bool used = random.chance(chance);
      if (used) terms[layer + key] = between(low, high);
      return used;
    };
    const bool any = random.chance(0.3);
    const std::uint64_t cap = random.below(6);  // 0 and 5 are none
    set("duration = '1 year'");
    set("coefficient_size = 1000");
    if (any) set("pairs = 'any'");
    if (cap % 5 != 0) set(fmt::format("max_degree = {}", cap));
    if (random.chance(0.2)) set("eligible = '18-44'");
    const bool is_split = random.chance(0.1);
    if (is_split) set("permitted.risk = { high = ['high', 'low'], low = ['high'] }");
    double ties = between(-1.2, 0.8) + (any ? 0 : 0.7) - std::log(1000);
    if (cap != 1 &&
        (any || random.chance(0.5)
             ? maybe(0.7, "concurrency.all", -2.5, 0.3)
             : maybe(1, "concurrency.male", -2, 0) && maybe(1, "concurrency.female", -3, 0)) &&
        (cap == 0 || cap >= 4)) {
      maybe(0.4, "degree.1", -0.3, 1);
    }
    const bool by_risk = !is_split && maybe(0.5, "mean_degree.\"risk=high\"", 0, 1);
    maybe(0.3, "mean_degree.\"female 18-24\"", -1, 0.5);
    if (!is_split && !maybe(0.4, "same_group.risk", 0, 1.5) && !by_risk)
      maybe(0.4, "mixing.risk.high.high", 0, 2);
    if (maybe(0.2, "covariate.wealth", -0.15, 0.15))
      ties -= 4.2 * terms[layer + "covariate.wealth"];
    maybe(0.15, "absolute_difference.wealth", -0.4, 0);
    if (maybe(0.2, "covariate.age", -0.03, 0.02)) ties -= 70 * terms[layer + "covariate.age"];
    if (!any && maybe(0.5, "age_gap.spread", -0.5, -0.1)) {
      set(fmt::format("age_gap.centre = {:.1f}", between(0, 7)));
      maybe(0.3, "age_gap.mean", -0.05, 0.05);
      ties += 1.3;
    } else if (maybe(0.4, "absolute_difference.sqrt_age", -3, -0.5) ||
               maybe(0.4, "absolute_difference.age", -0.3, -0.05)) {
      ties += 1;
    } else {
      maybe(0.4, "same_group.age_group", 0, 1.5);
    }
    terms[layer + "mean_degree.all"] = ties;
  }

  double between(double low, double high) { return std::lerp(low, high, random.uniform()); }

  Random random;
  std::string fixed;
  std::map<std::string, double> terms;  // coefficients, by key
};

/// Each statistic's mean count and base, over some looks a duration apart.
std::vector<std::pair<double, double>> means_of(const NetworkSpec& spec, Network network,
                                                int looks) {
  std::vector<std::pair<double, double>> means(spec.statistics.size());
  for (int look = 0; look < looks; ++look) {
    network.run_until(network.now() + 1);
    for (std::size_t i = 0; i < means.size(); ++i) {
      means[i].first += network.count(i) / looks;
      means[i].second += network.base(i) / looks;
    }
  }
  return means;
}

std::string with_targets(const RandomNetwork& drawn) {
  std::string toml = drawn.fixed;
  for (const auto& [key, value] : drawn.terms)
    toml += fmt::format("{}.coefficient = {}\n", key, value);
  const test::ClosedNetwork source(toml);
  const auto seen = means_of(source.spec, source.start(), 4);
  toml = drawn.fixed;
  for (std::size_t i = 0; i < seen.size(); ++i) {
    // A count of next to nothing could be 0, which is a constraint.
    if (std::abs(seen[i].first) < 2) continue;
    toml += fmt::format("{} = {}\n", source.spec.key_of(i), seen[i].first / seen[i].second);
  }
  return toml;
}

class SlowRandomFits : public testing::TestWithParam<std::uint64_t> {};

TEST_P(SlowRandomFits, SucceedAndTheirSimulatedMeansMeetTheTargets) {
  test::Moments squared_errors;
  for (std::uint64_t seed = 50 * GetParam() + 1; seed <= 50 * GetParam() + 50; ++seed) {
    const std::string toml = with_targets(RandomNetwork(seed));
    SCOPED_TRACE(toml);
    const test::ClosedNetwork model(toml);
    EXPECT_TRUE(model.fit->warnings.empty()) << join(model.fit->warnings);
    const std::vector<Statistic>& statistics = model.spec.statistics;
    std::vector<test::Moments> misses(statistics.size());
    for (std::uint64_t replicate = 1; replicate <= 16; ++replicate) {
      Random random(seed, replicate, "people");
      const People people =
          model.population.draw_initial(model.population.size, model.values, random);
      Network network = first_network(*model.fit, people, random);
      network.settle(model.fit->burn_in + 2, false);
      const auto seen = means_of(model.spec, std::move(network), 3);
      for (std::size_t i = 0; i < seen.size(); ++i) {
        misses[i].add(seen[i].first - statistics[i].target(model.values) * seen[i].second);
      }
    }
    for (std::size_t i = 0; i < misses.size(); ++i) {
      const test::Moments& miss = misses[i];
      // Student's t with 15 degrees of freedom passes 6.5 once in 100,000 times.
      EXPECT_NEAR(miss.mean(), 0, 6.5 * miss.se()) << model.spec.key_of(i);
      squared_errors.add(std::pow(miss.mean() / miss.se(), 2));
    }
  }
  // It is 15 / 13 if nothing is biased.
  EXPECT_LT(squared_errors.mean(), 2);
}

INSTANTIATE_TEST_SUITE_P(TwoHundred, SlowRandomFits, testing::Range<std::uint64_t>(0, 4));

}  // namespace
}  // namespace epitie
