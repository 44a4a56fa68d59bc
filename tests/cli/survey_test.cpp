#include <cstdlib>
#include <numeric>

#include "core/text.hpp"
#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

using test::mentions;

TEST(SurveyCommand, ARefusalSaysWhichSheetWasRead) {
  const std::string file = test::source_file("tests/io/samples/people.xlsx");
  const std::vector<std::vector<std::string>> commands{{"survey", "mean", file, "--of", "visits"},
                                                       {"scan", file}};
  for (const std::vector<std::string>& words : commands) {
    const test::Finished run = test::run_program(words);
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, mentions("has no column", "--sheet picks among People, Visits"));
  }
}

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

TEST(SurveyCommand, EachColumnFlagTakesOneWordWhereverItStands) {
  const test::Scratch scratch;
  const std::string file = scratch.write(
      "calendar.csv", "Who,n=,times\na,1,4\na,2,9\na,1,2\nb,1,7\nb,2,8\nb,2,15\nc,1,1\nc,2,3\n");
  const test::Finished run =
      test::run_program({"survey", "dilution", "--column", "ID=who", "--column=degree=n=", file,
                         "--column", "acts=times"});
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.out, mentions("degree 2"));
  const auto fault = [&](const std::string& pair) {
    const test::Finished refused =
        test::run_program({"survey", "targets", "--column", pair, file, file});
    EXPECT_EQ(refused.status, 2);
    return refused.err;
  };
  EXPECT_THAT(fault("who"), mentions("STANDARD=YOURS"));
  EXPECT_THAT(fault("id=whom"), mentions("no such column", "Who, n=, times"));
  EXPECT_THAT(fault("id=who"), mentions("no column \"age\""));
}

/// The fenced blocks of a page that open with `opening`, joined.
std::string blocks_of(const std::string& page, const std::string& opening) {
  std::string blocks;
  for (std::size_t at = page.find(opening); at != std::string::npos;
       at = page.find(opening, at + 1)) {
    const std::size_t start = at + opening.size();
    blocks += page.substr(start, page.find("```", start) - start);
  }
  return blocks;
}

TEST(SlowSurveyCommand, TheTutorialTakesDhsFilesToAFinishedSimulation) {
  SKIP_WITHOUT_SHARED_DATA("surveys");
  const test::Scratch scratch;
  const std::string data = test::shared_data("surveys/");
  for (const std::string name : {"ZZMR61FL.DTA", "ZZAR61FL.DTA"}) {
    std::filesystem::create_symlink(data + name, scratch.path(name));
  }
  // A file's contents decide its format, so an extract in CSV can stand for the women's recode.
  std::filesystem::create_symlink(data + "dhs_model_women_recode_subset.csv",
                                  scratch.path("ZZIR62FL.DTA"));
  std::filesystem::create_symlink(test::program(), scratch.path("epitie"));
  const std::string page = test::slurp(test::source_file("docs/tutorials/your-own-survey.md"));
  const std::string script =
      scratch.write("steps.sh", R"(cd "${0%/*}"; PATH=$PWD:$PATH; exec >out 2>err)"
                                "\n" +
                                    blocks_of(page, "needs DHS files -->\n```sh\n"));
  ASSERT_EQ(std::system(("sh -e '" + script + "'").c_str()), 0) << test::slurp(scratch.path("err"));

  const std::string shown = blocks_of(page, "```text\n");
  EXPECT_THAT(shown, mentions("duration_days"));
  EXPECT_THAT(test::slurp(scratch.path("out")),
              testing::StartsWith(shown.substr(0, shown.find("..."))));
  EXPECT_THAT(test::slurp(scratch.path("err")), testing::Not(mentions("strays")));
  const Table runs = read_table(scratch.path("dhs-run/replicates.csv"));
  EXPECT_NEAR(runs.numbers("mean_degree")[0], 0.757, 0.02);
  EXPECT_NEAR(runs.numbers("concurrency_male")[0], 0.168, 0.015);
  // The page says "about 1.1%". The mean of 20 runs has a standard error of about 0.03%.
  const std::vector<double>& prevalence = runs.numbers("prevalence");
  EXPECT_NEAR(std::reduce(prevalence.begin(), prevalence.end()) / 20, 0.011, 0.0015);
  EXPECT_TRUE(std::filesystem::exists(scratch.path("shorter/report.html")));
}

}  // namespace
}  // namespace epitie
