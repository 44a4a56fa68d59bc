#include "study/calibration.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "core/random.hpp"
#include "stats/distribution.hpp"
#include "study/toys.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

Results calibrate_toy(const std::string& toml, const study::Options& options = {.threads = 1}) {
  return study::Calibration(toy(toml), toy_models()).run(options);
}

double estimate(Results& results, const std::string& column, std::size_t input = 0) {
  return results.tables["calibration"].numbers(column)[input];
}

const std::string one_input = R"(b = 1
    calibration.inputs.a = { uniform = [-3, 3] }
    calibration.targets = [{ outcome = "curve", value = 4, sd = 0.1 }]
    )";

TEST(Calibration, FindsTheRootOfADeterministicModelExactly) {
  Results results = calibrate_toy(one_input + "model = 'exact'");
  EXPECT_NEAR(estimate(results, "best"), std::log(4), 1e-7);
  EXPECT_NEAR(estimate(results, "sd"), 0.1 / 4, 0.003);
  EXPECT_EQ(results.facts["reached"], "true");
  EXPECT_NEAR(where(run_toy(results.files["calibrated.toml"]).tables["summary"], "outcome", "curve",
                    "mean")[0],
              4, 1e-6);
}

TEST(SlowCalibration, FindsARootThroughNoiseWithinItsBudget) {
  constexpr int seeds = 40;
  double squares = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    Results results = calibrate_toy(one_input + fmt::format("noise = 1.5\nseed = {}", seed));
    squares += std::pow(estimate(results, "best") - std::log(4), 2);
    EXPECT_LE(toy_counts().runs, 700 + 100);
    EXPECT_EQ(results.facts["reached"], "true");
  }
  // Spending all 700 runs at the root itself would give 1.5 / 4 / sqrt(700) = 0.014.
  EXPECT_LT(std::sqrt(squares / seeds), 1.75 * 0.014);
}

TEST(Calibration, ThePosteriorOfANormalPriorIsTheConjugateOne) {
  Results results = calibrate_toy(R"(model = "exact"
      calibration.inputs.a = { normal = [0, 1] }
      calibration.targets = [{ outcome = "y", value = 2, sd = 1 }])");
  EXPECT_NEAR(estimate(results, "mean"), 1, 0.09);
  EXPECT_NEAR(estimate(results, "sd"), std::sqrt(0.5), 0.06);
}

TEST(Calibration, SaysWhenTheTargetsAreOutOfReachAndGivesTheNearestFit) {
  for (const std::string model : {"model = 'exact'", "noise = 0.5"}) {
    Results results = calibrate_toy(model + R"(
        calibration.inputs.a = { uniform = [0, 2] }
        calibration.targets = [{ outcome = "y", value = 5, sd = 0.1 }])");
    EXPECT_EQ(results.facts["reached"], "false");
    EXPECT_NEAR(estimate(results, "best"), 2, 0.02);
    EXPECT_THAT(results.files["calibrated.toml"], mentions("cannot be reached", "target of 5"));
  }
}

TEST(Calibration, PassesOverInputsThatTheModelRefuses) {
  Results results = calibrate_toy(one_input + "noise = 0.2\nlimit = 2");
  EXPECT_NEAR(estimate(results, "best"), std::log(4), 0.03);
  EXPECT_THAT(refusal([] { calibrate_toy(one_input + "limit = -9"); }), mentions("over its limit"));
}

TEST(Calibration, MatchesSeriesByYearSexAndAge) {
  const Scratch scratch;
  const std::string file = scratch.write("data.csv",
                                         "place,year,sex,ages,pct,sd\n"
                                         "here,0,both,,500,1\nhere,2,F,15-24,2200,1\n"
                                         "here,4,both,,9999,1\nthere,1,both,,9999,1\n");
  Results results = calibrate_toy(R"(model = "exact"
      [calibration]
      samples = 200
      inputs = { a.uniform = [0, 9], b.uniform = [0, 9] }
      [[calibration.targets]]
      outcome = "level"
      column = "pct"
      scale = 0.01
      where.place = "here"
      to = 3
      file = ')" + file + "'");
  EXPECT_NEAR(estimate(results, "best", 0), 2, 1e-6);
  EXPECT_NEAR(estimate(results, "best", 1), 3, 1e-6);
  EXPECT_THAT(results.tables["fit"].column("outcome").texts,
              testing::ElementsAre("level", "level_female_15_24"));
}

TEST(Calibration, ResumesAndIgnoresTheThreadCount) {
  const Scratch scratch;
  const std::string toml = one_input + "noise = 1";
  const Results whole = calibrate_toy(toml);
  EXPECT_EQ(all_files(calibrate_toy(whole.files.at("scenario.toml"))), all_files(whole));
  std::atomic<bool> stop = false;
  {
    study::Journal journal;
    journal.open(scratch.path("runs"), {});
    const auto halt = [&](const study::Progress& progress) { stop = progress.done > 400; };
    EXPECT_THROW(calibrate_toy(toml, {.stop = &stop, .on_progress = halt, .journal = &journal}),
                 Cancelled);
  }
  study::Journal journal;
  journal.open(scratch.path("runs"), {});
  EXPECT_EQ(all_files(calibrate_toy(toml, {.threads = 3, .journal = &journal})), all_files(whole));
  EXPECT_LT(toy_counts().runs, 400);
}

TEST(Calibration, BadInputsAndTargetsAreNamed) {
  const Scratch scratch;
  const std::string undated = "[{ outcome = 'y', sd = 1, to = 2015, file = '" +
                              scratch.write("data.csv", "time,value\n2010,1\n2020,2\n") + "' }]";
  const std::string input = "calibration.inputs.a.uniform = [0, 1]\ncalibration.targets = ";
  for (const auto& [toml, part] : std::vector<std::pair<std::string, std::string>>{
           {"a = 1", "needs calibration.inputs"},
           {input + "[]", "calibration.targets = []"},
           {input + "[{ outcome = 'curv', value = 1, sd = 1 }]", "did you mean \"curve\""},
           {input + "[{ outcome = 'y', value = 1 }]", "`sd`"},
           {input + "[{ outcome = 'y', valeu = 1, sd = 1 }]", "did you mean \"value\""},
           {input + "[{ outcome = 'level', year = 9, value = 1, sd = 1 }]", "0 to 4"},
           {input + "[{ outcome = 'level', year = 2, value = 1, sd = 1 }]\n"
                    "calibration.inputs.first_year.uniform = [-1, 1]",
            "first_year changes which years"},
           {input + undated, "no column \"year\"; it has: time, value"},
           {input +
                "[{ outcome = 'y', value = 1, sd = 1, sex = 'M', ages = 'Ages 15 to 24 years' }]",
            "\"y_male_15_24\""},
           {input + "[{ outcome = 'y', value = 1, sd = 1, ages = '50 +' }]", "\"y_50_plus\""},
           {one_input + "calibration.inputs.care.cover.uniform = [0, 2]", "high end"}}) {
    EXPECT_THAT(refusal([text = toml] { calibrate_toy(text); }), mentions(part)) << toml;
  }
}

/// With true inputs drawn from the prior, a correct posterior's intervals cover at their rate.
void expect_coverage(const std::string& model, int trials) {
  const Distribution error(Distribution::Family::normal, {0, 0.1});
  Random random(1, 1, "truth");
  int covered = 0;
  double width = 0;
  for (int trial = 1; trial <= trials; ++trial) {
    const std::vector<double> truth{2 * random.uniform(), 1 + 2 * random.uniform()};
    const double y = truth[0] + truth[1] + error.quantile(random.uniform());
    const double curve = std::exp(truth[0]) * truth[1] + error.quantile(random.uniform());
    const double level = truth[0] + 4 * truth[1] + error.quantile(random.uniform());
    Results results = calibrate_toy(fmt::format(R"({}
        seed = {}
        [calibration]
        samples = 300
        inputs = {{ a.uniform = [0, 2], b.uniform = [1, 3] }}
        targets = [{{ outcome = "y", value = {}, sd = 0.1 }}, {{ outcome = "curve", value = {}, sd = 0.1 }},
                   {{ outcome = "level", year = 3, value = {}, sd = 0.1 }}])",
                                                model, trial, y, curve, level));
    for (std::size_t i = 0; i < 2; ++i) {
      covered += estimate(results, "q025", i) < truth[i] && truth[i] < estimate(results, "q975", i);
      width += (estimate(results, "q975", i) - estimate(results, "q025", i)) / (2 * trials);
    }
  }
  const double share = covered / (2.0 * trials);
  std::cout << "95% intervals covered " << share << ", with a mean width of " << width << "\n";
  EXPECT_NEAR(share, 0.95, 2.5 * std::sqrt(0.95 * 0.05 / trials));
  EXPECT_LT(width, 0.2);  // the priors are 2 wide
}

TEST(SlowCalibration, IntervalsCoverAtTheirRateForADeterministicModel) {
  expect_coverage("model = 'exact'", 60);
}
TEST(SlowCalibration, IntervalsCoverAtTheirRateForARandomModel) {
  expect_coverage("noise = 0.7", 80);
}

}  // namespace
}  // namespace epitie::test
