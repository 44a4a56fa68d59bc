#include "models/simulator/shared_history.hpp"

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "io/scenario/changes.hpp"

namespace epitie {
namespace {

/// The module that owns a key most narrowly, if any does.
std::optional<std::size_t> owner_of(const Plan& plan, const std::string& key) {
  std::optional<std::size_t> owner;
  std::size_t longest = 0;
  for (std::size_t slot = 0; slot < plan.modules.size(); ++slot) {
    for (const std::string& table : plan.modules[slot].own_keys) {
      if (!lies_under(key, table) || table.size() <= longest) continue;
      owner = slot;
      longest = table.size();
    }
  }
  return owner;
}

/// Lists the keys in which two scenarios differ, apart from those in `skipped`.
void list_differences(const Value* one, const Value* other, const std::string& key,
                      const std::set<std::string>& skipped, std::vector<std::string>& keys) {
  if (skipped.contains(key) || (one != nullptr && other != nullptr && *one == *other)) return;
  if ((one != nullptr && !one->entries()) || (other != nullptr && !other->entries())) {
    keys.push_back(key);
    return;
  }
  std::set<std::string> names;
  for (const Value* table : {one, other}) {
    if (table == nullptr) continue;
    for (const auto& entry : *table->entries()) names.insert(entry.first);
  }
  for (const std::string& name : names) {
    list_differences(one != nullptr ? one->child(name) : nullptr,
                     other != nullptr ? other->child(name) : nullptr,
                     key.empty() ? toml_key(name) : subkey(key, name), skipped, keys);
  }
}

bool same_now(const Varying& one, const Varying& other) {
  return std::equal(one.parts.begin(), one.parts.end(), other.parts.begin(), other.parts.end(),
                    [](const Varying::Part& a, const Varying::Part& b) {
                      return a.group == b.group && a.now == b.now &&
                             (a.named == b.named || a.group == Group{});
                    });
}

std::vector<std::size_t> tallies_by_block(const Plan& plan) {
  const Structure& network = *plan.fit->structure;
  std::vector<std::size_t> counts(network.blocks());
  for (std::size_t i = 0; i < counts.size(); ++i) counts[i] = network.block(i).tallies;
  return counts;
}

/// Whether a run's state under one plan has the shape of that under the other.
bool same_shape(const Plan& one, const Plan& other) {
  const auto& values = one.values.all();
  return std::equal(values.begin(), values.end(), other.values.all().begin(),
                    other.values.all().end(),
                    [](const Varying& a, const Varying& b) { return a.key == b.key; }) &&
         std::equal(one.modules.begin(), one.modules.end(), other.modules.begin(),
                    other.modules.end(),
                    [](const ModulePlan& a, const ModulePlan& b) {
                      return a.name == b.name && !a.make == !b.make;
                    }) &&
         tallies_by_block(one) == tallies_by_block(other) &&
         one.fit->coefficients == other.fit->coefficients && one.jumps == other.jumps;
}

}  // namespace

std::set<std::string> keys_of_values(const Plan& plan) {
  std::set<std::string> keys;
  for (const Varying& varying : plan.values.all()) {
    keys.insert(varying.key);
    std::vector<std::string> parts = key_parts(varying.key);
    parts.pop_back();
    // An age gap's centre stands beside its targets, and is no value.
    if (parts.size() < 3 || parts.front() != "network" || parts.back() == "age_gap") continue;
    for (std::string& part : parts) part = toml_key(part);
    keys.insert(join(parts, "."));
  }
  return keys;
}

std::size_t shared_steps(const Plan& one, const Plan& other) {
  if (!same_shape(one, other)) return 0;
  std::set<std::string> varying_keys = keys_of_values(one);
  varying_keys.insert("title");
  std::vector<std::string> fixed_keys;
  list_differences(&one.scenario, &other.scenario, "", varying_keys, fixed_keys);

  std::array<VaryingValues, 2> values{one.values, other.values};
  std::vector<bool> awake(one.modules.size());
  std::vector<std::optional<std::size_t>> varying_owners;
  for (const Varying& varying : one.values.all())
    varying_owners.push_back(owner_of(one, varying.key));
  const auto matters = [&](const std::optional<std::size_t>& owner) {
    return !owner || awake[*owner];
  };

  const std::size_t steps = one.steps_before(one.horizon);
  for (std::size_t step = 0; step < steps; ++step) {
    for (const double time : one.part_times(step)) {
      const double year = one.start_year + time;
      const std::array moved{values[0].move_to(year), values[1].move_to(year)};
      if (time > 0 && !moved[0] && !moved[1]) continue;
      for (std::size_t slot = 0; slot < awake.size(); ++slot) {
        awake[slot] = awake[slot] || one.modules[slot].is_triggered(values[0]) ||
                      other.modules[slot].is_triggered(values[1]);
      }
      for (const std::string& key : fixed_keys) {
        if (matters(owner_of(one, key))) return step;
      }
      for (std::size_t i = 0; i < varying_owners.size(); ++i) {
        if (matters(varying_owners[i]) && !same_now(values[0].all()[i], values[1].all()[i]))
          return step;
      }
    }
  }
  return steps;
}

}  // namespace epitie
