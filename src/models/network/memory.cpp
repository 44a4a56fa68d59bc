#include "models/network/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <fstream>
#include <mutex>

namespace epitie {
namespace {

/// The least of the machine's memory, a container's or a cluster job's limit, and `ulimit -v`.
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

/// From the sizes of the records, with room for vectors to grow.
double bytes_per_person(const Plan& plan) {
  double bytes = 90 + 8.0 * static_cast<double>(plan.population->vocabulary.numbers.size());
  bytes += 30.0 * static_cast<double>(plan.network.layers.size());
  for (const Statistic& statistic : plan.network.statistics) {
    const bool is_mean_degree =
        statistic.counts_all_ties && statistic.name == "mean_degree" && statistic.target;
    if (statistic.counts_all_ties)
      bytes += 35 * (is_mean_degree ? statistic.target(plan.values) : 1);
  }
  return bytes;
}

struct Ledger {
  std::mutex mutex;
  std::condition_variable freed;
  double bytes = 0;
  int runs = 0;
};

Ledger& ledger() {
  static Ledger shared;
  return shared;
}

}  // namespace

void require_memory(const ParameterReader& in, const Plan& plan) {
  const double needed = bytes_per_person(plan) * static_cast<double>(plan.population->size);
  in.require(needed <= usable_bytes(), "population.size",
             fmt::format("needs about {:.1f} GB of memory, and {:.1f} GB can be used here; at most "
                         "about {:.0f} million people fit",
                         needed / 1e9, usable_bytes() / 1e9,
                         std::floor(usable_bytes() / bytes_per_person(plan) / 1e6)));
}

std::size_t largest_population(const Plan& plan) {
  return std::min(plan.population->max_size,
                  static_cast<std::size_t>(usable_bytes() / bytes_per_person(plan)));
}

MemoryTurn::MemoryTurn(const Plan& plan, std::size_t copies)
    : bytes_(bytes_per_person(plan) * static_cast<double>(plan.population->size * copies)) {
  std::unique_lock lock(ledger().mutex);
  ledger().freed.wait(
      lock, [&] { return ledger().runs == 0 || ledger().bytes + bytes_ <= 0.8 * usable_bytes(); });
  ledger().bytes += bytes_;
  ++ledger().runs;
}

MemoryTurn::~MemoryTurn() {
  const std::lock_guard lock(ledger().mutex);
  ledger().bytes -= bytes_;
  --ledger().runs;
  ledger().freed.notify_all();
}

}  // namespace epitie
