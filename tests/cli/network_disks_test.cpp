#include <algorithm>
#include <filesystem>

#include "core/text.hpp"
#include "platform/open_file.hpp"
#include "support/environment.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::cli {
namespace {

/// Runs the program with tests/faults/file_system.cpp between it and the disk.
class SlowNetworkDisk : public testing::Test {
 protected:
  test::Finished run(std::vector<std::string> words = {}) const {
    words.insert(words.begin(), {"run", "couples", "--set", "sweep.condom_use=[0.1,0.2]",
                                 "--threads", "1", "--out", out});
    return test::run_program(words);
  }
  std::string saved_runs() const {
    for (const auto& entry : std::filesystem::directory_iterator(out + "/unfinished")) {
      if (entry.path().string().ends_with("1-of-2.runs")) return entry.path();
    }
    return "";
  }

  test::Scratch scratch;
  std::string out = std::filesystem::canonical(scratch.path()) / "results";
  test::Environment preload{"LD_PRELOAD", EPITIE_FAULTS};
  test::Environment link_order{"ASAN_OPTIONS", "verify_asan_link_order=0"};
};

TEST_F(SlowNetworkDisk, AQuotaReportedAtCloseOrSyncFailsTheRunAndLeavesNoResults) {
  for (const char* call : {"FAIL_CLOSE", "FAIL_SYNC"}) {
    for (const char* file : {"*.summary.csv", "*.report.html", "*.draft", "*.runs"}) {
      const test::Environment fault(call, file);
      const test::Finished finished = run();
      EXPECT_EQ(finished.status, 1) << call << file;
      EXPECT_THAT(finished.err, test::mentions("cannot write", file + 1, "quota"));
      EXPECT_FALSE(std::filesystem::exists(out + "/summary.csv"));
    }
  }
  EXPECT_EQ(run().status, 0);
}

TEST_F(SlowNetworkDisk, AShardIsNotCalledSavedIfItsFileCannotBeClosed) {
  const test::Environment fault("FAIL_CLOSE", "*.runs");
  const test::Finished finished = run({"--shard", "1/2"});
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.err, testing::Not(test::mentions("is saved")));
}

TEST_F(SlowNetworkDisk, AQuotaOnStandardOutputIsAFailure) {
  const test::Environment fault("FAIL_CLOSE", "*/out");
  for (const test::Finished& finished :
       {test::run_program({"new", "couples"}), test::run_program({"--version"})}) {
    EXPECT_EQ(finished.status, 1);
    EXPECT_THAT(finished.err, test::mentions("standard output", "quota"));
  }
}

TEST_F(SlowNetworkDisk, EveryRenameIsFollowedByASyncOfItsFolder) {
  const test::Environment log("SYNC_LOG", scratch.path("log"));
  ASSERT_EQ(run().status, 0);
  const std::vector<std::string> calls = split(test::slurp(scratch.path("log")), '\n');
  EXPECT_THAT(calls, testing::Contains("rename " + out + "/summary.csv"));
  for (auto call = calls.begin(); call != calls.end(); ++call) {
    if (!call->starts_with("rename ")) continue;
    const std::string folder = std::filesystem::path(call->substr(7)).parent_path();
    EXPECT_NE(std::find(call, calls.end(), "sync " + folder), calls.end()) << *call;
  }
}

TEST_F(SlowNetworkDisk, SavedRunsStayIfTheFolderCannotBeSynced) {
  ASSERT_EQ(run({"--shard", "1/2"}).status, 0);
  const test::Environment fault("FAIL_SYNC", "*/results");
  EXPECT_EQ(run().status, 1);
  EXPECT_NE(saved_runs(), "");
}

TEST_F(SlowNetworkDisk, RunsAreSavedResumedAndMergedWhereALockBarsReading) {
  const test::Environment share("SMB_LOCKS", "1");
  ASSERT_EQ(run({"--shard", "1/2", "--strict"}).status, 0);
  EXPECT_THAT(run({"--shard", "1/2"}).err, test::mentions("Carrying on from 1", "is saved"));
  {
    OpenFile running(saved_runs(), OpenFile::Mode::update);
    ASSERT_TRUE(running.try_lock_for_writing());
    EXPECT_THAT(run({"--shard", "1/2"}).err, test::mentions("already being run"));
    EXPECT_EQ(run({"--shard", "2/2"}).status, 0);
  }
  EXPECT_EQ(test::run_program({"merge", out}).status, 0);
}

}  // namespace
}  // namespace epitie::cli
