#include "cli/written_study.hpp"
#include "support/environment.hpp"

namespace epitie::test {
namespace {

using std::filesystem::exists;

const std::string doubtful_group = R"(outcomes.groups=["15-49"])";

TEST(SlowStrict, AWarningOfTheScenarioStopsEachKindOfRunBeforeItStarts) {
  const WrittenStudy study(small_town);
  for (const std::vector<std::string>& flags : std::vector<std::vector<std::string>>{
           {}, {"--dry-run"}, {"--shard", "1/2"}, {"--slurm", "2"}}) {
    const Environment no_sbatch("PATH", study.scratch.path());
    std::vector<std::string> words{doubtful_group, "--strict"};
    words.insert(words.end(), flags.begin(), flags.end());
    const Finished stopped = study.run(words);
    EXPECT_EQ(stopped.status, 2);
    EXPECT_THAT(stopped.err, mentions("outcomes.groups", "--strict"));
    EXPECT_FALSE(exists(study.out()));
  }
  EXPECT_EQ(study.command("diagnose", {"outcomes.window=5 years", "--strict"}).status, 2);
  EXPECT_EQ(study.run({doubtful_group}).status, 0);
  EXPECT_EQ(study.run({"--strict"}).status, 0);
}

TEST(SlowStrict, AMergeThatIsRefusedKeepsItsShards) {
  const WrittenStudy study(small_town);
  ASSERT_EQ(study.run({doubtful_group, "--shard", "1/1"}).status, 0);
  EXPECT_EQ(run_program({"merge", study.out(), "--strict"}).status, 2);
  EXPECT_FALSE(exists(study.out("summary.csv")));
  EXPECT_EQ(run_program({"merge", study.out()}).status, 0);
}

TEST(SlowStrict, AWarningFromTheRunsFailsTheCommandButKeepsItsResults) {
  const WrittenStudy study(small_town);
  const Finished failed = study.run({"years=21", "replicates=6", "acts.rate=0 / year", "--strict"});
  EXPECT_EQ(failed.status, 1);
  EXPECT_THAT(failed.err, mentions("still changing", "--strict"));
  EXPECT_TRUE(exists(study.out("report.html")));
}

TEST(SlowStrict, AppliesToTheDataToolsToo) {
  const std::string survey = source_file("tests/released/0.1.0/survey/");
  const std::vector<std::string> targets{"survey", "targets", survey + "r.csv", survey + "p.csv"};
  EXPECT_EQ(run_program(targets).status, 0);
  EXPECT_EQ(run_program({"survey", "targets", targets[2], targets[3], "--strict"}).status, 1);
  for (const char* command : {"scan", "reproduce", "calibrate"}) {
    EXPECT_THAT(run_program({command, "--help"}).out, mentions("--strict"));
  }
}

TEST(SlowDryRun, IsRefusedWhereverARunIsRefusedAtItsStart) {
  const WrittenStudy study(small_town);
  const std::string twenty =
      "{a=0.05, b=0.05, c=0.05, d=0.05, e=0.05, f=0.05, g=0.05, h=0.05, "
      "i=0.05, j=0.05, k=0.1, l=0.1, m=0.1, n=0.1, o=0.1}";
  const std::vector<std::vector<std::string>> refused{
      {"network.main.concurrency.male=0.9"},
      {"sweep.network.main.concurrency.male=[0.1, 0.9]"},
      {"alternatives.more.network.main.concurrency.male=0.9"},
      {"trial={coverage=0.001, burn_in_runs=1}"},
      {"population.attributes.one.shares=" + twenty, "population.attributes.two.shares=" + twenty,
       "population.age_groups=[25, 35]",
       "network.main.same_group={one=0.5, two=0.5, age_group=0.5}"}};
  for (std::vector<std::string> words : refused) {
    const Finished real = study.run(words);
    words.emplace_back("--dry-run");
    const Finished dry = study.run(words);
    EXPECT_EQ(real.status, 2) << words[0];
    EXPECT_EQ(dry.status, 2) << words[0];
    EXPECT_THAT(dry.err, mentions(real.err.substr(real.err.find("epitie: "), 40)));
  }
  EXPECT_THAT(study.checked(), mentions("Checked", "fit", "Nothing was written"));
  EXPECT_FALSE(exists(study.out()));
}

TEST(SlowDryRun, SeesThatTheFolderIsTakenAndLeavesItAlone) {
  const WrittenStudy study(small_town);
  ASSERT_EQ(study.run().status, 0);
  const std::string before = slurp(study.out("summary.csv"));
  EXPECT_THAT(study.checked({"seed=2", "--out", study.out()}), mentions("holds other results"));
  EXPECT_THAT(study.checked({"seed=2"}), has_no_warning());
  EXPECT_THAT(study.checked({"--out", study.out("summary.csv/inner")}), mentions("cannot make"));
  EXPECT_THAT(study.checked({"--slurm", "0"}), mentions("--slurm 0"));
  EXPECT_EQ(slurp(study.out("summary.csv")), before);
}

}  // namespace
}  // namespace epitie::test
