#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "stats/distribution.hpp"
#include "stats/summary.hpp"
#include "study/calibration/search.hpp"

namespace epitie::test {
namespace {

using Numbers = std::vector<double>;
using Family = Distribution::Family;

/// A model whose mean is known, with priors and data.
struct Problem {
  std::string name;
  std::vector<Distribution> priors;
  std::function<Numbers(const Numbers&)> mean;
  Numbers values, sds;
  double noise = 0;  ///< the sd of one run; half of its variance is shared by the targets

  Numbers mean_at(Numbers shares) const {
    for (std::size_t i = 0; i < shares.size(); ++i) shares[i] = priors[i].quantile(shares[i]);
    return mean(shares);
  }
};

double normal_draw(Random& random) {
  return std::sqrt(2 * random.exponential()) * std::cos(2 * std::numbers::pi * random.uniform());
}

study::Found solve(const Problem& problem, bool random_model, std::size_t samples,
                   std::uint64_t seed) {
  Random runs(seed, 0, "runs");
  const auto residuals = [&](const Points& points, std::size_t replicates) {
    const double noise = random_model ? problem.noise / std::sqrt(2.0 * replicates) : 0;
    Points found;
    for (const Numbers& point : points) {
      Numbers& row = found.emplace_back(problem.mean_at(point));
      const double shared = normal_draw(runs);
      for (std::size_t i = 0; i < row.size(); ++i) {
        row[i] += noise * (shared + normal_draw(runs)) - problem.values[i];
        row[i] /= problem.sds[i];
      }
    }
    return found;
  };
  const study::Objective objective{
      .inputs = problem.priors.size(),
      .targets = problem.values.size(),
      .residuals = residuals,
      .coordinate = [&](std::size_t i, double share) { return problem.priors[i].quantile(share); }};
  Random random(seed, 0, "search");
  return random_model ? study::search_noisily(objective, 700 * objective.inputs, samples, random)
                      : study::search_exactly(objective, samples, random);
}

/// For each of one or two inputs, the posterior's mass up to the end of each cell of a grid.
Points quadrature(const Problem& problem) {
  const std::size_t inputs = problem.priors.size();
  const std::size_t cells = inputs == 1 ? 20000 : 400;
  Points masses(inputs, Numbers(cells));
  for (std::size_t index = 0; index < (inputs == 1 ? cells : cells * cells); ++index) {
    const std::array cell{index % cells, index / cells};
    Numbers shares(inputs);
    for (std::size_t i = 0; i < inputs; ++i) shares[i] = (cell[i] + 0.5) / cells;
    const Numbers means = problem.mean_at(shares);
    double squares = 0;
    for (std::size_t i = 0; i < means.size(); ++i) {
      squares += std::pow((means[i] - problem.values[i]) / problem.sds[i], 2);
    }
    for (std::size_t i = 0; i < inputs; ++i) masses[i][cell[i]] += std::exp(-squares / 2);
  }
  for (Numbers& mass : masses) {
    std::partial_sum(mass.begin(), mass.end(), mass.begin());
    for (double& each : mass) each /= mass.back();
  }
  return masses;
}

Numbers draws_of(const Points& posterior, std::size_t input) {
  Numbers draws;
  for (const Numbers& point : posterior) draws.push_back(point[input]);
  return draws;
}

std::vector<Problem> known_problems() {
  const Distribution unit(Family::uniform, {0, 1});
  const Distribution normal(Family::normal, {0, 1});
  const auto first = [](const Numbers& x) { return Numbers{x[0]}; };
  const auto s_curve = [](const Numbers& x) { return Numbers{1 / (1 + std::exp(6 - 12 * x[0]))}; };
  const auto threshold = [](const Numbers& x) { return Numbers{std::max(0.0, 1 - 0.3 / x[0])}; };
  const auto square = [](const Numbers& x) { return Numbers{std::pow(2 * x[0] - 1, 2)}; };
  const auto sum = [](const Numbers& x) { return Numbers{x[0] + x[1]}; };
  const auto product = [](const Numbers& x) { return Numbers{x[0] * x[1]}; };
  const auto both = [](const Numbers& x) { return Numbers{x[0] * (1 + x[1]), std::exp(x[1])}; };
  return {
      {"tight", {unit}, s_curve, {0.3}, {0.01}, 0.02},
      {"loose", {unit}, first, {0.5}, {0.2}, 0.2},
      {"loose on a curve", {unit}, s_curve, {0.7}, {0.15}, 0.1},
      {"near a threshold", {unit}, threshold, {0.1}, {0.05}, 0.05},
      {"two modes", {unit}, square, {0.5}, {0.05}, 0.05},
      {"against an edge", {unit}, first, {1.05}, {0.05}, 0.05},
      {"no information", {unit}, first, {0.5}, {10}, 0.2},
      {"a normal prior", {normal}, first, {1}, {0.7}, 0.7},
      {"data in the prior's tail", {normal}, first, {4}, {1}, 1},
      {"a skewed prior",
       {Distribution(Family::log_uniform, {0.01, 1})},
       s_curve,
       {0.2},
       {0.1},
       0.1},
      {"an inert input", {unit, unit}, s_curve, {0.3}, {0.03}, 0.06},
      {"a ridge", {unit, unit}, sum, {0.8}, {0.02}, 0.04},
      {"a curved ridge", {unit, unit}, product, {0.2}, {0.01}, 0.02},
      {"tight and loose", {unit, unit}, both, {0.6, 1.6}, {0.015, 0.4}, 0.03},
  };
}

void expect_quadrature(bool random_model) {
  constexpr int seeds = 3;
  // Resampling leaves the 1,000 draws worth about 400 independent ones.
  constexpr double draws = 400 * seeds;
  for (const Problem& problem : known_problems()) {
    const Points exact = quadrature(problem);
    Points posterior;
    for (int seed = 1; seed <= seeds; ++seed) {
      const Points more = solve(problem, random_model, 1000, seed).posterior;
      posterior.insert(posterior.end(), more.begin(), more.end());
    }
    for (std::size_t input = 0; input < exact.size(); ++input) {
      const Summary found = summarise(draws_of(posterior, input));
      const Numbers& mass = exact[input];
      for (const auto& [share, quantile] : {std::pair{0.025, found.q025},
                                            {0.25, found.q25},
                                            {0.75, found.q75},
                                            {0.975, found.q975}}) {
        const auto cell = static_cast<std::size_t>(quantile * static_cast<double>(mass.size()));
        const double before = cell == 0 ? 0 : mass[cell - 1];
        EXPECT_NEAR(std::lerp(before, mass[cell], quantile * mass.size() - cell), share,
                    4 * std::sqrt(share * (1 - share) / draws))
            << problem.name << ", input " << input;
      }
    }
  }
}

TEST(SlowPosterior, MatchesQuadratureForADeterministicModel) { expect_quadrature(false); }
TEST(SlowPosterior, MatchesQuadratureForARandomModel) { expect_quadrature(true); }

TEST(SlowPosterior, StaysAtThePriorsEdgeWhenTheDataAreFarBeyondIt) {
  const auto line = [](const Numbers& x) { return x; };
  const Problem beyond{"beyond", {Distribution(Family::uniform, {0, 1})}, line, {2.5}, {0.05},
                       0.25};
  // The exact posterior is exponential, and 97.5% of it is within 0.006 of the edge. The emulator's
  // mean has a standard error of about 0.015 there.
  for (int seed = 1; seed <= 30; ++seed) {
    const study::Found found = solve(beyond, true, 300, seed);
    EXPECT_GT(found.best[0], 1 - 3 * 0.015) << seed;
    EXPECT_GT(summarise(draws_of(found.posterior, 0)).q025, 0.9) << seed;
  }
}

/// With true inputs drawn from the prior, a correct posterior's intervals cover at their rates.
void expect_rates(Problem problem, bool random_model, int trials) {
  Random random(1, 1, problem.name);
  const std::size_t inputs = problem.priors.size();
  // Stratified, which only lessens the error of the rates.
  const Points truths = latin_hypercube(trials, inputs, random);
  const Points errors = latin_hypercube(trials, problem.sds.size(), random);
  const Distribution normal(Family::normal, {0, 1});
  double wide = 0;
  double middle = 0;
  for (int trial = 1; trial <= trials; ++trial) {
    const Numbers& truth = truths[trial - 1];
    problem.values = problem.mean_at(truth);
    for (std::size_t i = 0; i < problem.sds.size(); ++i) {
      problem.values[i] += problem.sds[i] * normal.quantile(errors[trial - 1][i]);
    }
    const Points posterior = solve(problem, random_model, 300, trial).posterior;
    for (std::size_t i = 0; i < inputs; ++i) {
      const Summary found = summarise(draws_of(posterior, i));
      wide += found.q025 < truth[i] && truth[i] < found.q975 ? 1.0 / inputs / trials : 0;
      middle += found.q25 < truth[i] && truth[i] < found.q75 ? 1.0 / inputs / trials : 0;
    }
  }
  std::cout << problem.name << ": the 95% and 50% intervals covered " << wide << " and " << middle
            << "\n";
  EXPECT_NEAR(wide, 0.95, 3 * std::sqrt(0.95 * 0.05 / trials)) << problem.name;
  EXPECT_NEAR(middle, 0.5, 3 * std::sqrt(0.25 / trials)) << problem.name;
}

Problem known_problem(const std::string& name) {
  const std::vector<Problem> all = known_problems();
  return *std::find_if(all.begin(), all.end(), [&](const auto& each) { return each.name == name; });
}

TEST(SlowPosterior, OfAnEpidemicCurveHasNoDrawsWhereTheEmulatorOnlyGuesses) {
  const auto curve = [](const Numbers& x) {
    Numbers prevalences{0.005 + 0.06 * x[0]};
    for (int year = 0; year < 11; ++year) {
      const double now = prevalences.back();
      const double spread = year < 3 ? 0.4 + 2 * x[1] : 1.2 * x[2];
      prevalences.push_back(now + spread * now * (1 - now / 0.5) - 0.25 * now);
    }
    return prevalences;
  };
  const Distribution unit(Family::uniform, {0, 1});
  const Problem epidemic{"",  {unit, unit, unit}, curve, curve({0.3, 0.4, 0.2}), Numbers(12, 0.01),
                         0.03};
  for (int seed = 1; seed <= 4; ++seed) {
    const Points posterior = solve(epidemic, true, 500, seed).posterior;
    const auto fits_badly = [&](const Numbers& point) {
      const Numbers means = curve(point);
      double squares = 0;
      for (std::size_t i = 0; i < means.size(); ++i) {
        squares += std::pow((means[i] - epidemic.values[i]) / epidemic.sds[i], 2);
      }
      return squares > 30;  // the exact posterior's squares are chi-squared with 3 degrees
    };
    // Too few to set the limit of a 95% interval.
    EXPECT_LT(std::count_if(posterior.begin(), posterior.end(), fits_badly), 0.025 * 500) << seed;
  }
}

TEST(SlowPosterior, CoversAtItsRatesForLooseTargetsAndRidges) {
  expect_rates(known_problem("loose on a curve"), true, 200);
  expect_rates(known_problem("a skewed prior"), true, 200);
  expect_rates(known_problem("a curved ridge"), true, 60);
  expect_rates(known_problem("a curved ridge"), false, 100);
}

TEST(SlowPosterior, CoversAtItsRatesWhenTheSearchIsNoisierThanTheData) {
  for (const std::string name : {"tight", "a normal prior"}) {
    Problem noisy = known_problem(name);
    noisy.sds = {0.001};
    noisy.noise = 0.2;  // all 700 runs at one point would leave an error of 0.008
    expect_rates(noisy, true, 200);
  }
}

}  // namespace
}  // namespace epitie::test
