// What a one-node Slurm (scripts/test-slurm) cannot show, against a stand-in for sbatch.

#include "support/environment.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

/// An sbatch that logs its options, and ends only when its job has, as under `--wait`. Of an array
/// it runs the first task.
class WaitingSbatch : public testing::Test {
 protected:
  WaitingSbatch() {
    const std::string sbatch = scratch_.write("sbatch", R"(#!/bin/sh
echo "$*" >>"$0.log"
echo "41;far"
for script; do :; done
SLURM_ARRAY_TASK_ID=1 sh "$script" >&2
)");
    std::filesystem::permissions(sbatch, std::filesystem::perms::owner_all);
  }

  Finished submit(const std::string& shards, const std::string& option = "--wait") const {
    return run_program({"run", "couples", "--set", "sweep.circumcised=[0, 1]", "--slurm", shards,
                        "--sbatch=" + option, "--out", scratch_.path("out")});
  }

  Scratch scratch_;
  Environment path_{"PATH", scratch_.path() + ":/usr/bin:/bin"};
};

TEST_F(WaitingSbatch, TheMergeCanWriteBeforeTheSubmissionEnds) {
  const Finished finished = submit("1");
  EXPECT_EQ(finished.status, 0) << finished.err;
  EXPECT_TRUE(std::filesystem::exists(scratch_.path("out/summary.csv")));
}

TEST_F(WaitingSbatch, TheMergeFollowsTheShardsToTheirCluster) {
  submit("1", "--clusters=near,far");
  EXPECT_THAT(slurp(scratch_.path("sbatch.log")), mentions("afterany:41 --clusters=far"));
}

TEST_F(WaitingSbatch, AFailedMergeIsNotTakenForARefusedOne) {
  const Finished finished = submit("2");
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.err, mentions("shard 2/2", "job 41, failed"));
}

TEST_F(WaitingSbatch, AnOptionThatHidesTheJobsNumberIsRefused) {
  EXPECT_EQ(submit("1", "--quiet").status, 2);
  EXPECT_FALSE(std::filesystem::exists(scratch_.path("sbatch.log")));
}

}  // namespace
}  // namespace epitie::test
