#include "platform/memory_limit.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>

namespace epitie {

double usable_bytes() {
  static const double bytes = [] {
    double least =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    std::string group;
    std::getline(std::ifstream("/proc/self/cgroup"), group);
    group = group.starts_with("0::") ? group.substr(3) : "";
    for (;; group.resize(group.rfind('/'))) {
      if (double limit = 0; std::ifstream("/sys/fs/cgroup" + group + "/memory.max") >> limit)
        least = std::min(least, limit);
      if (group.find('/') == std::string::npos) break;
    }
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
      least = std::min(least, static_cast<double>(limit.rlim_cur));
    return least;
  }();
  return bytes;
}

}  // namespace epitie
