#include <cmath>

#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

const std::string small_outbreak = R"(start_year = 2000
    years = 8
    replicates = 20
    population = { size = 400, turnover = "closed", male_share = 0.5 }
    network.main = { mean_degree = 0.8, duration = "100 days", act_rate = "1 / week", condom_use = 0 }
    infection = { risk_per_act = 0.02, initial_prevalence = 0.05 }
    [calibration]
    runs = 72
    inputs."infection.risk_per_act" = { uniform = [0.002, 0.04] }
    )";

Finished calibrate_in(const Scratch& scratch, const std::string& toml,
                      const std::vector<std::string>& more = {}) {
  std::vector<std::string> words{"calibrate", scratch.write("mine.toml", toml),
                                 "--threads", "1",
                                 "--out",     scratch.path("fit")};
  words.insert(words.end(), more.begin(), more.end());
  return run_program(words);
}

TEST(SlowCalibrateCommand, ALooseTargetGivesTheWholePosteriorAndAnInertInputItsPrior) {
  const Scratch scratch;
  const Finished done = calibrate_in(scratch, R"(extends = "ghana"
      years = 20
      replicates = 20
      population.size = 1000
      hiv.initial_prevalence = 0.1
      [calibration]
      runs = 400
      inputs."network.main.condom_use" = { uniform = [0, 0.6] }
      inputs."prep.efficacy" = { uniform = [0, 1] }
      targets = [{ outcome = "prevalence", value = 0.19, sd = 0.02 }])");
  ASSERT_EQ(done.status, 0) << done.err;
  const Table found = read_table(scratch.path("fit/calibration.csv"));
  // By quadrature on the means of 150 runs at each of seven values. The standard errors of those
  // means, of the search and of the sampler add up to about 0.017 in each limit.
  EXPECT_NEAR(found.numbers("q025")[0], 0.094, 0.05);
  EXPECT_NEAR(found.numbers("q975")[0], 0.505, 0.05);
  EXPECT_NEAR(found.numbers("q025")[1], 0.025, 0.005);
  EXPECT_NEAR(found.numbers("q975")[1], 0.975, 0.005);
  EXPECT_THAT(done.err, mentions("calibration.inputs.\"prep.efficacy\" changes none"));
}

TEST(SlowCalibrateCommand, MatchesARateToItsCalendarYearAndGenderToSex) {
  const Scratch scratch;
  scratch.write("data.csv", "year,value,sd,gender\n2005,0.30,0.03,female\n2005,0.34,0.03,male\n");
  const Finished done = calibrate_in(scratch, small_outbreak + R"(
      targets = [{ outcome = "prevalence", file = "data.csv" },
                 { outcome = "incidence", year = 2003, value = 0.1, sd = 0.05 }])");
  ASSERT_EQ(done.status, 0) << done.err;
  const Table fit = read_table(scratch.path("fit/fit.csv"));
  EXPECT_THAT(fit.column("outcome").texts,
              testing::ElementsAre("prevalence_female", "prevalence_male", "incidence"));
  EXPECT_THAT(fit.numbers("year"), testing::ElementsAre(2005, 2005, 2003));
  const Table series = read_table(scratch.path("fit/series.csv"));
  const auto mean = [&](const std::string& outcome, double year) {
    for (std::size_t row = 0; row < series.rows(); ++row) {
      if (series.column("outcome").text(row) == outcome && series.numbers("year")[row] == year) {
        return series.numbers("mean")[row];
      }
    }
    return missing;
  };
  EXPECT_NEAR(fit.numbers("fitted")[0], mean("prevalence_female", 2005), 1e-12);
  EXPECT_NEAR(fit.numbers("fitted")[2], mean("incidence", 2004), 1e-12);
  EXPECT_THAT(done.out, mentions("posterior", "Monte Carlo standard error", "single runs"));
}

TEST(CalibrateCommand, ADryRunChecksAndSizesTheWorkAndWritesNothing) {
  const Scratch scratch;
  const std::string toml =
      small_outbreak + "targets = [{ outcome = 'incidence', year = 2008, value = 0.1, sd = 0.05 }]";
  const Finished checked = calibrate_in(scratch, toml, {"--dry-run"});
  EXPECT_EQ(checked.status, 0);
  EXPECT_THAT(checked.err, mentions("about 72 runs to search, then 20", "run for a year longer"));
  const Finished unfittable = calibrate_in(
      scratch, toml, {"--dry-run", "--set", "network.main.concurrency={male=0.7, female=0.7}"});
  EXPECT_EQ(unfittable.status, 2);
  EXPECT_THAT(unfittable.err, mentions("concurrency", "at the middle of calibration.inputs"));
  EXPECT_FALSE(std::filesystem::exists(scratch.path("fit")));
}

TEST(CalibrateCommand, PassesOnTheScenariosOwnWarningsAndStrictStopsAtThem) {
  const Scratch scratch;
  const std::string toml = "prep.efficacy = 0.5\n" + small_outbreak +
                           "targets = [{ outcome = 'prevalence', value = 0.3, sd = 0.05 }]";
  const Finished strict = calibrate_in(scratch, toml, {"--strict"});
  EXPECT_EQ(strict.status, 2);
  EXPECT_FALSE(std::filesystem::exists(scratch.path("fit")));
  for (const Finished& done : {strict, calibrate_in(scratch, toml, {"--set=years=2"})}) {
    EXPECT_THAT(done.err, mentions("prep.efficacy = 0.5 has no effect"));
  }
}

TEST(CalibrateCommand, AnAlternativeOverridesAnInputUnlessItStartsLater) {
  const Scratch scratch;
  const std::string toml = small_outbreak + R"(
      inputs."network.main.condom_use" = { uniform = [0, 0.5] }
      targets = [{ outcome = "prevalence", year = 2004, value = 0.3, sd = 0.05 }]
      [alternatives]
      always.network.main.condom_use = 0.8
      later.network.main.condom_use = { years = [2005], values = [0.8] })";
  const Finished checked = calibrate_in(scratch, toml, {"--dry-run", "--set=calibration.runs=100"});
  EXPECT_THAT(checked.err, mentions("calibrated.toml keeps [alternatives]"));
  EXPECT_THAT(checked.err, mentions("condom_use\" is also set by alternatives.always, so"));
}

}  // namespace
}  // namespace epitie::test
