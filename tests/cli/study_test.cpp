#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <map>
#include <thread>

#include "core/random.hpp"
#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

using Words = std::vector<std::string>;

Words followed_by(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

std::map<std::string, std::uint64_t> folder_digest(const std::string& folder) {
  std::map<std::string, std::uint64_t> digest;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    digest[entry.path().filename()] = entry.is_directory() ? 0 : stable_hash(slurp(entry.path()));
  }
  return digest;
}

/// The program, started in `folder` with a limit on the size of the files that it writes.
class Child {
 public:
  Child(const std::string& folder, Words words, rlim_t largest_file = RLIM_INFINITY) {
    words.insert(words.begin(), program());
    std::vector<char*> arguments;
    for (std::string& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    id_ = fork();
    if (id_ < 0) throw std::runtime_error("cannot start the program");
    if (id_ > 0) return;
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    const rlimit limit{largest_file, largest_file};
    if (largest_file != RLIM_INFINITY) setrlimit(RLIMIT_FSIZE, &limit);
    if (chdir(folder.c_str()) == 0) execv(arguments[0], arguments.data());
    _exit(127);
  }

  void send(int signal) const { kill(id_, signal); }
  /// The exit status, or minus the signal that ended it.
  int wait() {
    int status = 0;
    wait4(id_, &status, 0, &usage_);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  }
  long peak_megabytes() const { return usage_.ru_maxrss / 1024; }

 private:
  pid_t id_;
  rusage usage_{};
};

std::uintmax_t saved_bytes(const std::string& folder) {
  std::error_code absent;
  for (const auto& file : std::filesystem::directory_iterator(folder + "/unfinished", absent)) {
    if (file.path().extension() == ".runs") return file.file_size(absent);
  }
  return 0;
}

TEST(RunCommand, ChoosesAFolderAndNeverOverwritesOtherResults) {
  const Scratch scratch;
  const Words other{"run", "couples", "--set", "condom_use=0.5"};
  for (const Words& words : {Words{"run", "couples"}, Words{"run", "couples"}, other}) {
    EXPECT_EQ(Child(scratch.path(), words).wait(), 0);
  }
  EXPECT_EQ(folder_digest(scratch.path("results")).size(), 2);
  const std::string first = scratch.path("results/couples");
  const auto before = folder_digest(first);
  const Finished refused = run_program(followed_by(other, {"--out", first}));
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, mentions("other results", "--overwrite"));
  EXPECT_EQ(folder_digest(first), before);
  EXPECT_EQ(run_program(followed_by(other, {"--out", first, "--overwrite"})).status, 0);
  EXPECT_EQ(folder_digest(first), folder_digest(scratch.path("results/couples-2")));
}

TEST(RunCommand, GivesAChangeOfAShareInPercentagePoints) {
  EXPECT_THAT(run_program({"run", "couples", "--set", "alternatives.more.condom_use=0.9"}).out,
              testing::ContainsRegex("partner_risk in percentage points +-[0-9.]+\n"));
}

TEST(ReproduceCommand, RefusesAFolderOfOtherResultsBeforeItRunsAnything) {
  const Scratch scratch;
  const Words words{"reproduce", "delva", "--out", scratch.path("out")};
  EXPECT_EQ(run_program(words).status, 0);
  EXPECT_EQ(run_program(words).status, 0);
  const Finished refused = run_program({"reproduce", "chemaitelly", "--out", scratch.path("out")});
  EXPECT_THAT(refused.err, mentions("other results"));
  EXPECT_EQ(refused.out, "");
}

TEST(SlowNewCommand, EveryCopyOfABuiltInScenarioIsValidOutsideTheProgram) {
  const Scratch scratch;
  for (const auto& file : std::filesystem::directory_iterator(source_file("scenarios"))) {
    if (file.path().extension() != ".toml") continue;
    const std::string copy =
        scratch.write("copy.toml", run_program({"new", file.path().stem()}).out);
    const Finished checked = run_program({"run", copy, "--dry-run"});
    EXPECT_EQ(checked.status, 0) << file << checked.err;
  }
}

TEST(ParamsCommand, GivesTheSameKeysInEachFormat) {
  const Table keys = parse_table(run_program({"params", "couples", "--format", "csv"}).out, "keys");
  const std::string text = run_program({"params"}).out;
  const std::string markdown = run_program({"params", "--format", "markdown"}).out;
  EXPECT_THAT(keys.column("key").texts, testing::Contains("condom_use"));
  for (const std::string& key : keys.column("key").texts) {
    EXPECT_THAT(text, mentions("\n" + key));
    EXPECT_THAT(markdown, mentions("| `" + key + "` |"));
  }
  EXPECT_EQ(run_program({"params", "cuples"}).status, 2);
}

TEST(MergeCommand, NamesAMissingShardAndThenEqualsASingleRun) {
  const Scratch scratch;
  const Words study{"run",   "couples",
                    "--set", "sweep.circumcised=[0, 1]",
                    "--set", "uncertainty.inputs.condom_use={beta=[2, 5]}"};
  const auto shard = [&](const std::string& which, const std::string& folder) {
    return run_program(followed_by(study, {"--shard", which, "--out", scratch.path(folder)}))
        .status;
  };
  ASSERT_EQ(run_program(followed_by(study, {"--out", scratch.path("single")})).status, 0);
  EXPECT_EQ(shard("3/3", "parts") + shard("1/3", "parts") + shard("2/3", "apart"), 0);
  EXPECT_EQ(shard("0/3", "parts"), 2);
  const Finished early = run_program({"merge", scratch.path("parts")});
  EXPECT_EQ(early.status, 2);
  EXPECT_THAT(early.err, mentions("shard 2/3.", "--shard 2/3"));
  EXPECT_THAT(run_program(followed_by(study, {"--seed", "2", "--out", scratch.path("parts")})).err,
              mentions("different scenario"));

  run_program(
      {"merge", scratch.path("parts"), scratch.path("apart"), "--out", scratch.path("both")});
  EXPECT_EQ(folder_digest(scratch.path("both")), folder_digest(scratch.path("single")));
  shard("2/3", "parts");
  run_program({"merge", scratch.path("parts")});
  EXPECT_EQ(folder_digest(scratch.path("parts")), folder_digest(scratch.path("single")));
}

TEST(CalibrateCommand, WritesAFitToRunAndFailsWhenTheTargetIsOutOfReach) {
  const Scratch scratch;
  const auto calibrate = [&](const std::string& value) {
    return run_program(
        {"calibrate", "couples", "--out", scratch.path(value), "--set", "calibration.samples=100",
         "--set", "calibration.inputs.condom_use={uniform=[0, 1]}", "--set",
         "calibration.targets=[{outcome='partner_risk', sd=0.001, value=" + value + "}]"});
  };
  EXPECT_EQ(calibrate("0.05").status, 0);
  const Words run{"run", scratch.path("0.05/calibrated.toml")};
  EXPECT_THAT(run_program(run).out, testing::ContainsRegex("partner_risk +5%"));
  EXPECT_THAT(run_program(followed_by(run, {"--set", "uncertainty.draws=" +
                                                         scratch.path("0.05/posterior.csv")}))
                  .out,
              mentions("Mean of 200 runs"));
  const Finished far = calibrate("0.5");
  EXPECT_EQ(far.status, 1);
  EXPECT_THAT(far.out, mentions("cannot be reached", "nearest fit"));
}

TEST(SlowResume, ASweepKilledAtRandomMomentsEndsAsAnUnbrokenOneDoes) {
  const Scratch scratch;
  const Words sweep{"run", scratch.write("sweep.toml", R"(extends = "risk-groups"
                        sweep.partner_rate_scale = [0.1, 0.15, 0.2]
                        uncertainty.samples = 600
                        uncertainty.inputs.assortativeness.uniform = [0.1, 0.5])"),
                    "--threads", "2"};
  ASSERT_EQ(Child(scratch.path(), followed_by(sweep, {"--out", "unbroken"})).wait(), 0);
  const Words broken = followed_by(sweep, {"--out", "broken"});
  const std::string folder = scratch.path("broken");

  constexpr rlim_t full_disk = 50'000;
  EXPECT_EQ(Child(scratch.path(), broken, full_disk).wait(), 1);
  ASSERT_EQ(saved_bytes(folder), full_disk);
  Random random(1, 1, "kills");
  int interrupted = 0;
  for (const int signal : {SIGKILL, SIGINT, SIGKILL, SIGKILL, SIGTERM, SIGKILL, SIGKILL}) {
    if (std::filesystem::exists(folder + "/summary.csv")) break;
    const std::uintmax_t moment = saved_bytes(folder) + 1 + random.below(full_disk);
    Child child(scratch.path(), broken);
    while (saved_bytes(folder) < moment && !std::filesystem::exists(folder + "/summary.csv")) {
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
    child.send(signal);
    interrupted += child.wait() == (signal == SIGKILL ? -SIGKILL : 1) ? 1 : 0;
  }
  EXPECT_GE(interrupted, 3);
  EXPECT_EQ(Child(scratch.path(), broken).wait(), 0);
  EXPECT_EQ(folder_digest(folder), folder_digest(scratch.path("unbroken")));
}

TEST(SlowMemory, AHundredThousandRunsOfASmallModelStayUnder200Megabytes) {
  const Scratch scratch;
  Child child(scratch.path(), {"run", "homophily", "--set", "uncertainty.samples=100000", "--set",
                               "uncertainty.inputs.diagnosed={uniform=[0.2, 0.9]}"});
  EXPECT_EQ(child.wait(), 0);
  EXPECT_LT(child.peak_megabytes(), 200);
}

}  // namespace
}  // namespace epitie::test
