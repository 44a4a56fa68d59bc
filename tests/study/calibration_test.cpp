#include "study/calibration.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "core/random.hpp"
#include "core/text.hpp"
#include "stats/distribution.hpp"
#include "study/calibration/verdict.hpp"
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
    EXPECT_NE(results.facts["reached"], "false");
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

TEST(Calibration, ALooseTargetOfARandomModelGivesTheConjugatePosterior) {
  Results results = calibrate_toy(R"(noise = 1
      calibration.inputs.a = { normal = [0, 1] }
      calibration.targets = [{ outcome = "y", value = 2, sd = 1 }])");
  // A 2.5% quantile of 400 independent draws has a standard error of 0.134 sds.
  const double sd = std::sqrt(0.5);
  EXPECT_NEAR(estimate(results, "q025"), 1 - 1.96 * sd, 3 * 0.134 * sd);
  EXPECT_NEAR(estimate(results, "q975"), 1 + 1.96 * sd, 3 * 0.134 * sd);
  EXPECT_THAT(results.warnings, testing::IsEmpty());
}

TEST(Calibration, AnInertInputComesBackAsItsPriorWithAWarning) {
  for (const std::string model : {"model = 'exact'", "noise = 0.1"}) {
    Results results = calibrate_toy(model + R"(
        calibration.samples = 400
        calibration.inputs = { a.uniform = [0, 2], care.cover.uniform = [0, 1] }
        calibration.targets = [{ outcome = "y", value = 1, sd = 0.05 }])");
    EXPECT_NEAR(estimate(results, "sd", 0), 0.05, 0.01);
    EXPECT_NEAR(estimate(results, "q025", 1), 0.025, 0.005);
    EXPECT_NEAR(estimate(results, "q975", 1), 0.975, 0.005);
    EXPECT_EQ(estimate(results, "best", 1), 0.5);
    EXPECT_THAT(results.warnings, testing::ElementsAre(mentions("care.cover", "changes none")));
    EXPECT_THAT(results.facts["verdict"], mentions("are reached", "do not pin down care.cover"));
  }
}

TEST(Calibration, SaysThatTargetsAreReachedOnlyAfterATestThatCouldHaveFailed) {
  const auto verdict = [](const std::string& keys, double value, double sd) {
    Results results = calibrate_toy(fmt::format(R"({}
        calibration.inputs.a = {{ uniform = [0, 2] }}
        calibration.targets = [{{ outcome = "y", value = {}, sd = {} }}])",
                                                keys, value, sd));
    EXPECT_EQ(results.facts["reached"] == "true",
              results.facts["verdict"].find("are reached") != std::string::npos);
    return results.facts["reached"] + ": " + results.facts["verdict"];
  };
  EXPECT_THAT(verdict("noise = 0.2", 1, 0.1), mentions("true: "));
  EXPECT_THAT(verdict("noise = 2\nreplicates = 5", 1, 0.01),
              mentions("unclear: ", "too few", "Raise `replicates`", "more calibration.runs"));
  EXPECT_THAT(verdict("noise = 0.2", 1, 50), mentions("unclear: ", "do not narrow"));
  EXPECT_THAT(verdict("model = 'exact'", 2.25, 0.1), mentions("unclear: ", "misses"));
}

TEST(Calibration, FreshRunsOverruleTheEmulator) {
  const study::TargetCheck check{.target = {.outcome = "y", .value = 1, .sd = 0.1},
                                 .runs = 100,
                                 .mean = 2,
                                 .se = 0.01,
                                 .z = 10,
                                 .expected = 1,
                                 .search_se = 0.01};
  Results results;
  study::add_verdict(results, {check}, {}, {});
  EXPECT_THAT(results.facts["verdict"], mentions("search did not find"));
  EXPECT_THAT(results.warnings, testing::ElementsAre(mentions("expected y to be 1", "give 2")));
}

TEST(Calibration, WarnsOfAnInputThatTheRestOfTheStudyOverrides) {
  const auto warnings = [](const std::string& more) {
    return join(study::Calibration(toy(one_input + more), toy_models()).warnings(), "\n");
  };
  EXPECT_THAT(warnings("alternatives.more.a = 2"), mentions("inputs.a", "alternatives.more"));
  EXPECT_THAT(warnings("rows.named = { p.a = 1, q.a = 2 }"), mentions("inputs.a", "by [rows]"));
  EXPECT_THAT(warnings("sweep.a = [1, 2]"), mentions("sweep.a has no effect"));
  EXPECT_THAT(warnings("uncertainty.inputs.a.uniform = [1, 2]"),
              mentions("uncertainty.inputs.a has no effect"));
  EXPECT_THAT(warnings("alternatives.more.b = 2"), testing::Not(mentions("inputs.a")));
  EXPECT_THAT(warnings("model = 'exact'\ncalibration.runs = 500"),
              mentions("calibration.runs = 500 has no effect"));
}

TEST(Calibration, ARehearsalRefusesOnlyWhatTheSearchCouldNotStart) {
  const auto rehearse = [](const std::string& more) {
    return study::Calibration(toy(one_input + more), toy_models()).rehearse({.threads = 1});
  };
  EXPECT_THAT(rehearse(""), testing::IsEmpty());
  EXPECT_EQ(toy_counts().fits, 1);
  EXPECT_EQ(toy_counts().runs, 0);
  EXPECT_THAT(rehearse("limit = -1"), testing::ElementsAre(mentions("middle", "over its limit")));
  EXPECT_THAT(refusal([&] { rehearse("limit = -9"); }), mentions("over its limit"));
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
  EXPECT_THAT(results.warnings, testing::IsEmpty());
  EXPECT_THAT(calibrate_toy(one_input + "noise = 0.2\nlimit = 1.39").warnings,
              testing::ElementsAre(mentions("as impossible", "over its limit")));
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
