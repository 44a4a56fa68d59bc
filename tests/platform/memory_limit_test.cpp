#include "platform/memory_limit.hpp"

#include <cmath>
#include <filesystem>

#include "support/places.hpp"

namespace epitie {
namespace {

class ControlGroups : public testing::Test {
 protected:
  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories(std::filesystem::path(root.path(name)).parent_path());
    root.write(name, text + "\n");
  }
  double limit() const { return cgroup_memory_limit(root.path()); }

  test::Scratch root;
};

TEST_F(ControlGroups, ASlurmJobsLimitIsFoundAboveItsStepInVersion1) {
  write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0\n0::/");
  write("sys/fs/cgroup/memory/slurm/job_7/step_0/memory.limit_in_bytes", "9223372036854771712");
  write("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "2000");
  write("sys/fs/cgroup/memory/slurm/memory.limit_in_bytes", "3000");
  write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "10");
  EXPECT_EQ(limit(), 2000);
}

TEST_F(ControlGroups, AContainerSeesItsOwnPartOfTheTreeWhereverThatIsMounted) {
  write("proc/self/cgroup", "3:hugetlb,memory:/docker/a:b/job");
  write("proc/self/mountinfo",
        "9 8 0:3 /docker/a:b /groups/m ro shared:4 - cgroup cgroup rw,hugetlb,memory\n"
        "7 8 0:3 /docker/a /groups/n ro - cgroup cgroup rw,hugetlb,memory");
  write("groups/n/memory.limit_in_bytes", "10");
  write("groups/m/job/memory.limit_in_bytes", "5000");
  EXPECT_EQ(limit(), 5000);
  write("groups/m/memory.stat", "cache 1\nhierarchical_memory_limit 4000");
  EXPECT_EQ(limit(), 4000);
}

TEST_F(ControlGroups, TheLeastLimitOfAnyAncestorHoldsInVersion2) {
  EXPECT_TRUE(std::isinf(limit()));
  write("proc/self/cgroup", "1:name=systemd:/\n0::/jobs/7/task");
  write("sys/fs/cgroup/jobs/7/task/memory.max", "max");
  EXPECT_TRUE(std::isinf(limit()));
  write("sys/fs/cgroup/jobs/7/memory.max", "800");
  write("sys/fs/cgroup/jobs/memory.max", "700");
  EXPECT_EQ(limit(), 700);
}

}  // namespace
}  // namespace epitie
