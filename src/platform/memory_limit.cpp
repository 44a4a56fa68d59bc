#include "platform/memory_limit.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <vector>

#include "core/text.hpp"

namespace epitie {
namespace {

constexpr double no_limit = std::numeric_limits<double>::infinity();

bool lists_memory(std::string_view controllers) {
  return std::ranges::count(split(controllers, ','), "memory") > 0;
}

struct CgroupMount {
  std::string group;  ///< the one at its top; a container sees only its own part of the tree
  std::string folder;
};

/// A line of mountinfo is "ID PARENT DEVICE GROUP FOLDER OPTIONS... - TYPE SOURCE OPTIONS".
std::vector<CgroupMount> memory_mounts(const std::string& root, bool second_version) {
  std::vector<CgroupMount> mounts;
  std::ifstream listing(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(listing, line);) {
    const std::vector<std::string> words = split(line, ' ');
    if (words.size() < 10) continue;
    const std::string& type = words[words.size() - 3];
    if (second_version ? type == "cgroup2" : type == "cgroup" && lists_memory(words.back())) {
      mounts.push_back({words[3] == "/" ? "" : words[3], words[4]});
    }
  }
  if (mounts.empty())
    mounts.push_back({"", second_version ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory"});
  return mounts;
}

double limit_in_folder(const std::string& folder, bool second_version) {
  double least = no_limit;
  const std::string file = folder + (second_version ? "/memory.max" : "/memory.limit_in_bytes");
  if (double limit = 0; std::ifstream(file) >> limit && limit > 0) least = limit;
  if (second_version) return least;
  // This also covers ancestors that a container cannot see.
  std::ifstream statistics(folder + "/memory.stat");
  std::string name;
  for (double value = 0; statistics >> name >> value;) {
    if (name == "hierarchical_memory_limit" && value > 0) least = std::min(least, value);
  }
  return least;
}

double limit_with_ancestors(const std::string& top, std::string group, bool second_version) {
  double least = limit_in_folder(top, second_version);
  for (; group.find('/') != std::string::npos; group.resize(group.rfind('/'))) {
    least = std::min(least, limit_in_folder(top + group, second_version));
  }
  return least;
}

}  // namespace

double cgroup_memory_limit(const std::string& root) {
  double least = no_limit;
  // A line is "NUMBER:CONTROLLERS:GROUP", with no controllers in version 2. A machine may have
  // both.
  std::ifstream listing(root + "/proc/self/cgroup");
  for (std::string line; std::getline(listing, line);) {
    const std::vector<std::string> parts = split(line, ':');
    if (parts.size() < 3) continue;
    const bool second_version = parts[1].empty();
    if (!second_version && !lists_memory(parts[1])) continue;
    const std::string group = line.substr(parts[0].size() + parts[1].size() + 2);
    for (const CgroupMount& mount : memory_mounts(root, second_version)) {
      const bool below_top = (group + "/").starts_with(mount.group + "/");
      if (!below_top && group != "/") continue;
      least =
          std::min(least, limit_with_ancestors(root + mount.folder,
                                               below_top ? group.substr(mount.group.size()) : "",
                                               second_version));
    }
  }
  return least;
}

double usable_bytes() {
  static const double bytes = [] {
    double least =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    least = std::min(least, cgroup_memory_limit());
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
      least = std::min(least, static_cast<double>(limit.rlim_cur));
    return least;
  }();
  return bytes;
}

}  // namespace epitie
