#include <map>

#include "cli/written_study.hpp"
#include "support/environment.hpp"

namespace epitie::test {
namespace {

namespace fs = std::filesystem;

/// Each table and scenario in a result folder, and the copies of its inputs.
std::map<std::string, std::string> contents_of(const std::string& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (!entry.is_regular_file() || entry.path().extension() == ".html") continue;
    files[entry.path().lexically_relative(folder)] = slurp(entry.path());
  }
  return files;
}

/// A study that names files in every way, two pairs of them by one base name.
class SlowStudyWithInputs : public testing::Test {
 protected:
  SlowStudyWithInputs() {
    const Scratch& home = study_.scratch;
    home.write("my data/north/art.csv", "year,value\n1,0.2\n");
    home.write("my data/south/art.csv", "year,value\n1,0.8\n");
    home.write("my data/low/deaths.csv", "sex,age_start,mx\nF,0,0.001\nM,0,0.001\n");
    const std::string high =
        home.write("my data/high/Deaths.csv", "sex,age_start,mx\nF,0,0.05\nM,0,0.05\n");
    home.write("my data/rows.csv",
               "place;population.life_table;hiv.initial_prevalence\n"
               "007;low/deaths.csv;0,1\n-8;" +
                   high + ";0,25\n");
    home.write("my data/young.csv", "age_start,age_end,share\n18,25,1\n");
    home.write("my data/old.csv", "age_start,age_end,share\n40,55,1\n");
    home.write("my data/draws.csv", "population.ages\nyoung.csv\nold.csv\n");
  }

  void expect_no_home_in(const std::string& folder) const {
    const std::string home = fs::path(study_.scratch.path()).parent_path().filename();
    for (const auto& entry : fs::recursive_directory_iterator(folder)) {
      if (!entry.is_regular_file()) continue;
      EXPECT_EQ(slurp(entry.path()).find(home), std::string::npos) << entry.path();
    }
  }
  /// Moves the results, and deletes everything else.
  std::string send() const {
    fs::rename(study_.out(), away_.path("sent"));
    fs::remove_all(study_.scratch.path("my data"));
    return away_.path("sent");
  }

  WrittenStudy study_{small_town + R"(
    outcomes.groups = ["15-49"]
    rows = { file = "my data/rows.csv", labels = ["place"] }
    uncertainty = { draws = "my data/draws.csv", samples = 2 }
    [sweep]
    "art.coverage" = [{ schedule = "my data/north/art.csv" }, { schedule = "my data/south/art.csv" }]
  )"};
  Scratch away_;
};

TEST_F(SlowStudyWithInputs, ItsFolderGivesTheSameTablesElsewhereAndCanOverwriteItself) {
  const Finished first = study_.run();
  ASSERT_EQ(first.status, 0) << first.err;
  const std::string sent = send();
  expect_no_home_in(sent);
  const auto original = contents_of(sent);
  EXPECT_THAT(original.at("summary.csv"), mentions("007,", "scenario-inputs/south-art.csv"));

  const Finished again =
      run_program({"run", sent + "/scenario.toml", "--out", away_.path("again")});
  ASSERT_EQ(again.status, 0) << again.err;
  EXPECT_EQ(contents_of(away_.path("again")), original);
  for (const char* seed : {"2", "1"}) {
    EXPECT_EQ(
        run_program({"run", sent + "/scenario.toml", "--seed", seed, "--out", sent, "--overwrite"})
            .status,
        0);
  }
  EXPECT_EQ(contents_of(sent), original);

  run_program({"run", "couples", "--out", sent, "--overwrite"});
  EXPECT_FALSE(fs::exists(sent + "/scenario-inputs"));
}

TEST_F(SlowStudyWithInputs, ShardsMergeAfterAMoveWithoutTheOriginalInputs) {
  ASSERT_EQ(study_.run({"--out", away_.path("whole")}).status, 0);
  ASSERT_EQ(study_.run({"--shard", "1/2"}).status, 0);
  const std::string sent = send();
  EXPECT_THAT(run_program({"merge", sent, "--unfinished", "--out", away_.path("some")}).err,
              mentions("Tables of the saved runs"));
  EXPECT_EQ(run_program({"run", away_.path("some/scenario.toml"), "--shard", "2/2", "--out", sent})
                .status,
            0);
  const Finished merged = run_program({"merge", sent});
  ASSERT_EQ(merged.status, 0) << merged.err;
  EXPECT_EQ(contents_of(sent), contents_of(away_.path("whole")));
  expect_no_home_in(sent);
}

TEST_F(SlowStudyWithInputs, ItCarriesOnAfterTheWholeProjectMoves) {
  ASSERT_EQ(study_.run({"rows=none", "--shard", "1/2"}).status, 0);
  fs::rename(study_.scratch.path(), away_.path("project"));
  EXPECT_THAT(run_program({"run", away_.path("project/study.toml"), "--set", "rows=none", "--out",
                           away_.path("project/out")})
                  .err,
              mentions("Carrying on from 4 saved runs"));
}

TEST_F(SlowStudyWithInputs, SlurmJobsReadTheCopies) {
  const std::string sbatch = away_.write("sbatch", R"(#!/bin/sh
echo 41
for script; do :; done
rm -rf "$INPUTS"
SLURM_ARRAY_TASK_ID=1 sh "$script" >&2
)");
  fs::permissions(sbatch, fs::perms::owner_all);
  const Environment path("PATH", away_.path() + ":/usr/bin:/bin");
  const Environment inputs("INPUTS", study_.scratch.path("my data"));
  ASSERT_EQ(study_.run({"--out", away_.path("whole")}).status, 0);
  const Finished submitted = study_.run({"--slurm", "1"});
  ASSERT_EQ(submitted.status, 0) << submitted.err;
  EXPECT_EQ(contents_of(study_.out()), contents_of(away_.path("whole")));
}

TEST_F(SlowStudyWithInputs, ARefusedRunLeavesNoCopiesAndAUsersFileIsNeverReplaced) {
  EXPECT_EQ(study_.run({"network.main.concurrency.male=0.9"}).status, 2);
  EXPECT_FALSE(fs::exists(study_.out()));
  const std::string own = study_.scratch.write("out/scenario-inputs/rows.csv", "mine");
  EXPECT_THAT(study_.run({"--out", study_.out()}).err, mentions("already has a file named"));
  EXPECT_EQ(slurp(own), "mine");
}

TEST_F(SlowStudyWithInputs, ACalibrationAndItsBestFitRunElsewhere) {
  study_.scratch.write("study.toml", R"(
    extends = "couples"
    rows.file = "my data/couples.csv"
    [calibration]
    samples = 100
    inputs.condom_use.uniform = [0, 1]
    targets = [{ outcome = "partner_risk", file = "my data/risk.csv" }])");
  study_.scratch.write("my data/risk.csv", "value,sd\n0.05,0.001\n");
  study_.scratch.write("my data/couples.csv", "circumcised\n0.1\n0.9\n");
  const Finished fitted = study_.command("calibrate");
  ASSERT_EQ(fitted.status, 0) << fitted.err;
  const std::string sent = send();
  expect_no_home_in(sent);
  EXPECT_EQ(run_program({"run", sent + "/calibrated.toml"}).status, 0);
  run_program({"calibrate", sent + "/scenario.toml", "--out", away_.path("again")});
  EXPECT_EQ(slurp(away_.path("again/posterior.csv")), slurp(sent + "/posterior.csv"));
}

TEST_F(SlowStudyWithInputs, ASurveysFolderHasNeitherItsRecordsNorTheirPaths) {
  fs::copy(source_file("tests/released/0.1.0/survey"), study_.scratch.path("my data"));
  const Finished made = run_program({"survey", "targets", study_.scratch.path("my data/r.csv"),
                                     study_.scratch.path("my data/p.csv"), "--out", study_.out()});
  ASSERT_EQ(made.status, 0) << made.err;
  expect_no_home_in(study_.out());
  EXPECT_FALSE(fs::exists(study_.out("scenario-inputs")));
}

}  // namespace
}  // namespace epitie::test
