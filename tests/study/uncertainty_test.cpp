#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <set>

#include "stats/summary.hpp"
#include "study/toys.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

TEST(Uncertainty, EachDistributionHasItsExactMeanAndSd) {
  const double log_mean = 9 / std::log(10);
  const std::vector<std::tuple<std::string, double, double>> cases{
      {"uniform = [2, 8]", 5, std::sqrt(3)},
      {"log_uniform = [1, 10]", log_mean, std::sqrt(99 / (2 * std::log(10)) - log_mean * log_mean)},
      {"normal = [3, 2]", 3, 2},
      {"beta = [2, 6]", 0.25, std::sqrt(12.0 / (64 * 9))},
      {"gamma = [4, 0.5]", 2, 1},
      {"triangular = [0, 1, 5]", 2, std::sqrt(21.0 / 18)},
      {"normal = [0, 1], within = [0, 50]", std::sqrt(2 / std::numbers::pi),
       std::sqrt(1 - 2 / std::numbers::pi)}};
  for (const auto& [distribution, mean, sd] : cases) {
    Results results =
        run_toy("uncertainty = { samples = 1000, inputs.a = { " + distribution + " } }");
    EXPECT_NEAR(results.tables["summary"].numbers("mean")[0], mean, 0.003 * sd) << distribution;
    EXPECT_NEAR(results.tables["summary"].numbers("sd")[0], sd, 0.015 * sd) << distribution;
  }
}

TEST(Uncertainty, ALatinHypercubeFillsEveryStratumAndMonteCarloDoesNot) {
  const auto strata = [](const std::string& method) {
    Results results =
        run_toy("uncertainty = { samples = 50, inputs.a = { uniform = [0, 50] }, method = '" +
                method + "' }");
    std::set<double> filled;
    for (const double a : results.tables["replicates"].numbers("a")) filled.insert(std::floor(a));
    return filled.size();
  };
  EXPECT_EQ(strata("latin-hypercube"), 50);
  EXPECT_LT(strata("monte-carlo"), 42);
}

TEST(Uncertainty, ReachesUnitsWholeNumbersAndListItems) {
  Results results = run_toy(R"(a = 0
      b = 365
      steps = [0, 0]
      [uncertainty.inputs]
      wait = { uniform = ["10 days", "2 weeks"] }
      exported = { uniform = [1, 3] }
      "steps.2" = { uniform = [100, 100] })");
  const Table& runs = results.tables["replicates"];
  EXPECT_THAT(runs.column("wait").texts[0], testing::EndsWith(" days"));
  EXPECT_THAT(runs.numbers("y"), testing::Each(testing::DoubleNear(112, 2)));
  EXPECT_THAT(runs.numbers("exported"), testing::Each(testing::AnyOf(1, 2, 3)));
  EXPECT_EQ(results.tables["summary"].find("wait"), nullptr);
}

TEST(Uncertainty, RangesCanDifferByRow) {
  const Scratch scratch;
  Results results = run_toy("rows = { labels = ['place'], file = '" +
                            scratch.write("t.csv", "place,a,lo,hi\nx,1,0,2\ny,2,10,30\n") +
                            "' }\nuncertainty.inputs.a = { uniform = ['column:lo', 'column:hi'] }");
  EXPECT_THAT(where(results.tables["summary"], "outcome", "y", "mean"),
              testing::Pointwise(testing::DoubleNear(0.01), {1.0, 20.0}));
}

TEST(Uncertainty, SamplesThatShiftTheYearsAreNotPooled) {
  const std::string shifted = "uncertainty.inputs.first_year.uniform = [1980, 1990]\n";
  for (const char* rest : {"", "model = 'exact'", "uncertainty.samples = 1"}) {
    EXPECT_THAT(refusal([&] { run_toy(shifted + rest); }), mentions("or years", "[sweep]")) << rest;
    EXPECT_EQ(toy_counts().runs, 0);
  }
  EXPECT_NO_THROW(
      run_toy("sweep.first_year = [1980, 1990]\nuncertainty.inputs.a.uniform = [1, 2]"));
}

TEST(Uncertainty, SaysThatAnOutcomeIsConstant) {
  EXPECT_THAT(run_toy("uncertainty.inputs.care.cover.uniform = [0, 1]").warnings,
              testing::ElementsAre(mentions("y is the same in every sample")));
}

TEST(Uncertainty, JointDrawsKeepTheirRowsTogether) {
  const Scratch scratch;
  Results results =
      run_toy("uncertainty.draws = '" + scratch.write("p.csv", "a,b\n1,9\n4,6\n7,3\n") + "'");
  EXPECT_THAT(results.tables["replicates"].numbers("y"), testing::Each(10));
  EXPECT_NEAR(summarise(results.tables["replicates"].numbers("a")).mean, 4, 0.05);
}

TEST(Uncertainty, SobolIndicesMatchTheIshigamiFunctions) {
  Results results = run_toy(R"(model = "ishigami"
      [uncertainty]
      method = "sobol"
      samples = 4096
      inputs.x1.uniform = [-3.141592653589793, 3.141592653589793]
      inputs.x2.uniform = [-3.141592653589793, 3.141592653589793]
      inputs.x3.uniform = [-3.141592653589793, 3.141592653589793])");
  const double pi4 = std::pow(std::numbers::pi, 4);
  const double one = std::pow(1 + 0.1 * pi4 / 5, 2) / 2;
  const double two = 49.0 / 8;
  const double joint = 0.01 * pi4 * pi4 * 8 / 225;
  const double all = one + two + joint;
  const Table& sobol = results.tables["sobol"];
  const auto expect = [&](const std::string& order, const std::vector<double>& exact) {
    EXPECT_THAT(sobol.numbers(order), testing::Pointwise(testing::DoubleNear(0.015), exact));
    EXPECT_THAT(sobol.numbers(order + "_low"), testing::Pointwise(testing::Lt(), exact));
    EXPECT_THAT(sobol.numbers(order + "_high"), testing::Pointwise(testing::Gt(), exact));
  };
  expect("first", {one / all, two / all, 0});
  expect("total", {(one + joint) / all, two / all, joint / all});
}

TEST(Uncertainty, PairedIntervalsCountOnlyTheIndependentPointsOfASobolDesign) {
  Results results = run_toy(R"(alternatives.more.care.cover = 0.5
      [uncertainty]
      method = "sobol"
      samples = 32
      inputs.a.uniform = [1, 2]
      inputs.b.uniform = [1, 2])");
  EXPECT_EQ(where(results.tables["summary"], "outcome", "y", "n")[0], 4 * 32);
  EXPECT_EQ(where(results.tables["differences"], "outcome", "y", "n")[0], 2 * 32);
}

}  // namespace
}  // namespace epitie::test
