#pragma once

#include <string>

namespace epitie {

/// The least of the machine's memory, a container's or a cluster job's limit, and `ulimit -v`.
double usable_bytes();

/// The least memory limit of this process's control group and its ancestors, in version 1 or 2 of
/// cgroups; infinity if there is none. /proc and /sys are looked for under `root`.
double cgroup_memory_limit(const std::string& root = "");

}  // namespace epitie
