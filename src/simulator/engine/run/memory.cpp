#include "simulator/engine/run/memory.hpp"

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <mutex>

#include "platform/memory_limit.hpp"

namespace epitie {
namespace {

/// Ties in a layer per person. Without a target it is taken to be a half.
double ties_per_person(const Plan& plan, std::size_t layer) {
  if (plan.network.layers[layer].of_contacts) return 0;
  for (const Statistic& statistic : plan.network.statistics) {
    if (statistic.layer == layer && statistic.name == "mean_degree" && statistic.target)
      return statistic.target(plan.values) / 2;
  }
  return 0.5;
}

/// A year's contacts per person, as a mean over the run. Without a target it is taken to be a half.
double contacts_per_person(const Plan& plan, std::size_t layer) {
  constexpr std::size_t sample_size = 2000;
  constexpr int times = 10;
  Random random(0, 0, "people to count");
  const People sample = plan.population->draw_initial(std::min(plan.population->size, sample_size),
                                                      plan.values, random);
  double largest = -1;
  double ends = 0;
  for (const Statistic& statistic : plan.network.statistics) {
    if (statistic.layer != layer || !statistic.is_rate || !statistic.target) continue;
    double base = 0;
    sample.for_each(
        [&](PersonId person) { base += statistic.base_of_person(sample.traits(person, 0)); });
    VaryingValues values = plan.values;
    double count = 0;
    for (int time = 0; time < times; ++time) {
      values.move_to(plan.start_year + plan.horizon * (time + 0.5) / times);
      count += statistic.target(values) * base / times / static_cast<double>(sample.size());
    }
    largest = std::max(largest, count);
    ends += statistic.counts_all_ties ? 0 : count;
  }
  return largest < 0 ? 0.5 : std::max(largest, ends / 2);
}

/// Rows of `ties`, `people` and `transmissions`, which a run holds until it ends.
double exported_rows_per_person(const Plan& plan) {
  const auto exports = [&](const char* key) {
    const Value* flag = plan.scenario.find(key);
    return flag != nullptr && *flag == Value(true);
  };
  const Population& population = *plan.population;
  const double arrivals = population.turnover == Population::Turnover::closed
                              ? 1
                              : 1 + plan.horizon / (population.exit_age - population.entry_age);
  double rows = exports("export.people") ? arrivals : 0;
  if (exports("export.transmissions")) rows += arrivals / 4;  // if a quarter are ever infected
  for (std::size_t layer = 0; exports("export.ties") && layer < plan.network.layers.size();
       ++layer) {
    const double duration = plan.values[plan.network.layers[layer].duration].highest();
    rows += plan.network.layers[layer].of_contacts
                ? contacts_per_person(plan, layer) * plan.horizon
                : ties_per_person(plan, layer) * (1 + plan.horizon / duration);
  }
  return rows;
}

double coinfection_count(const Plan& plan) {
  const Value* table = plan.scenario.child("coinfections");
  if (table == nullptr || !table->entries()) return 0;
  return static_cast<double>(
      std::count_if(table->entries()->begin(), table->entries()->end(),
                    [](const auto& entry) { return entry.second.entries() != nullptr; }));
}

/// Fitted to the peak memory of runs of 100,000 and 300,000 people.
double bytes_per_person(const Plan& plan) {
  double bytes = 100 + 8.0 * static_cast<double>(plan.population->vocabulary.numbers.size());
  for (std::size_t layer = 0; layer < plan.network.layers.size(); ++layer) {
    bytes += 40 + 70 * ties_per_person(plan, layer);
  }
  return bytes + 27 * coinfection_count(plan) + 225 * exported_rows_per_person(plan);
}

/// A trial keeps the burnt-in community beside the copy that it runs.
double bytes_per_person_at_peak(const Plan& plan) {
  const bool has_trial =
      plan.purpose == Plan::Purpose::epidemic && plan.scenario.child("trial") != nullptr;
  return bytes_per_person(plan) * (has_trial ? 2 : 1);
}

/// The size that a run would reach if entry stayed at its highest rate and nobody died.
double likely_population(const Plan& plan) {
  const Population& population = *plan.population;
  const auto size = static_cast<double>(population.size);
  if (population.turnover != Population::Turnover::open) return size;
  double entry = plan.values[population.entry_rate].highest();
  for (const Varying::Part& part : plan.values[population.entry_rate].parts) {
    for (const double later : part.schedule.values) entry = std::max(entry, later);
  }
  // The steady growth rate, from above, by the Euler-Lotka equation.
  double growth = entry;
  for (int round = 0; round < 50; ++round) {
    growth = -entry * std::expm1(-growth * (population.exit_age - population.entry_age));
  }
  return std::min(size * std::exp(growth * plan.horizon),
                  static_cast<double>(largest_population(plan)));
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
  const double each = bytes_per_person_at_peak(plan);
  const double needed = each * static_cast<double>(plan.population->size);
  in.require(
      needed <= usable_bytes(), "population.size",
      fmt::format("needs about {:.1f} GB of memory{}, and {:.1f} GB can be used here; at most "
                  "about {:.4g} million people fit",
                  needed / 1e9, exported_rows_per_person(plan) > 0 ? " with [export]" : "",
                  usable_bytes() / 1e9, usable_bytes() / each / 1e6));
}

std::size_t largest_population(const Plan& plan) {
  return std::min(plan.population->max_size,
                  static_cast<std::size_t>(usable_bytes() / bytes_per_person_at_peak(plan)));
}

MemoryTurn::MemoryTurn(const Plan& plan, std::size_t copies)
    : bytes_(bytes_per_person(plan) * likely_population(plan) * static_cast<double>(copies)) {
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
