#include "io/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

using test::mentions;

TEST(SurveyCommand, EachAnalysisPrintsATableAndWritesItsFile) {
  const test::Scratch scratch;
  const std::string file =
      scratch.write("data.csv", "Pilot\nY;Ended;Arm\n1;1;a\n7;0;a\n2;1;b\n12;1;b\n");
  const auto check = [&](std::vector<std::string> words, const std::string& name,
                         const std::string& header) {
    words.insert(words.begin(), "survey");
    words.insert(words.end(), {file, "--out", scratch.path(name)});
    const test::Finished run = test::run_program(words);
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_THAT(run.out, mentions(" se "));
    EXPECT_THAT(run.err, mentions("skipped the title"));
    EXPECT_THAT(test::slurp(scratch.path(name + "/" + name + ".csv")), testing::StartsWith(header));
  };
  check({"mean", "--of", "y", "--by", "arm"}, "means", "group,n,mean,se,low,high\na,2,4,");
  check({"durations", "--time", "y", "--event", "ended"}, "curve",
        "time,at_risk,events,survival,se,low,high\n1,4,1,0.75,");
  check({"regress", "--formula", "y ~ arm"}, "coefficients", "term,estimate,se,ratio,low,high,p\n");
}

TEST(SurveyCommand, AMissingColumnIsBadInputAndWritesNothing) {
  const test::Scratch scratch;
  const test::Finished run =
      test::run_program({"survey", "mean", scratch.write("a.csv", "age,sex\n1,F\n"), "--of", "hiv",
                         "--out", scratch.path("out")});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.err, mentions("a.csv", "\"hiv\"", "age, sex"));
  EXPECT_FALSE(std::filesystem::exists(scratch.path("out")));
}

TEST(SlowSurveyCommand, DhsFilesReachAFinishedSimulationInTwoCommands) {
  SKIP_WITHOUT_SHARED_DATA();
  const test::Scratch scratch;
  const std::string data = test::shared_data("surveys/");
  const test::Finished survey = test::run_program(
      {"survey", "targets", "--dhs", data + "dhs_model_women_recode_subset.csv",
       data + "ZZMR61FL.DTA", data + "ZZAR61FL.DTA", "--out", scratch.path("dhs")});
  ASSERT_EQ(survey.status, 0) << survey.err;
  const test::Finished run = test::run_program({"run", scratch.path("dhs/scenario.toml"),
                                                "--replicates", "2", "--out", scratch.path("run")});
  ASSERT_EQ(run.status, 0) << run.err;
  const Table runs = read_table(scratch.path("run/replicates.csv"));
  EXPECT_THAT(run.err, testing::Not(mentions("strays")));
  EXPECT_NEAR(runs.numbers("mean_degree")[0], 0.757, 0.02);
  EXPECT_NEAR(runs.numbers("concurrency_male")[0], 0.168, 0.015);
}

}  // namespace
}  // namespace epitie
