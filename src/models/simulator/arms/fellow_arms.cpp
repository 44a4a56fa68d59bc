#include "models/simulator/arms/fellow_arms.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/parameters/layers.hpp"
#include "io/scenario/changes.hpp"
#include "models/simulator/arms/parting.hpp"
#include "network/structure.hpp"
#include "population/written/cells.hpp"

namespace epitie {
namespace {

bool is_scheduled_in_network(const Varying& value) {
  return value.key.starts_with("network.") && value.is_scheduled() &&
         !value.key.ends_with(".act_rate") && !value.key.ends_with(".condom_use");
}

/// For `Plan::jumps`.
std::vector<double> target_jumps(const Plan& plan) {
  std::set<double> years;
  for (const Varying& value : plan.values.all()) {
    if (!is_scheduled_in_network(value)) continue;
    for (const Varying::Part& part : value.parts)
      years.insert(part.schedule.years.begin(), part.schedule.years.end());
  }
  std::vector<double> times;
  std::array values{plan.values, plan.values};
  for (const double year : years) {
    if (year <= plan.start_year || year >= plan.start_year + plan.horizon) continue;
    values[0].move_to(year - 1e-6);
    values[1].move_to(year);
    const auto jumps = [&](const Statistic& statistic) {
      if (statistic.coefficient) return false;
      const double before = statistic.target(values[0]);
      return std::abs(statistic.target(values[1]) - before) > 1e-3 * std::abs(before) + 1e-6;
    };
    if (std::ranges::any_of(plan.network.statistics, jumps))
      times.push_back(year - plan.start_year);
  }
  return times;
}

/// For each layer, the years from the start to when a run first sees a target that has changed.
std::vector<double> first_target_changes(const Plan& plan) {
  std::vector<double> times(plan.network.layers.size(), infinity);
  if (std::ranges::none_of(plan.values.all(), is_scheduled_in_network)) return times;
  VaryingValues values = plan.values;
  for (std::size_t step = 0; step < plan.steps_before(plan.horizon); ++step) {
    for (const double time : plan.part_times(step)) {
      if (!values.move_to(plan.start_year + time)) continue;
      for (const Statistic& statistic : plan.network.statistics) {
        if (statistic.coefficient || statistic.target(values) == statistic.target(plan.values))
          continue;
        times[statistic.layer] = std::min(times[statistic.layer], time);
      }
    }
  }
  return times;
}

void hold_alike(Plan& plan, const Plan& other) {
  std::set<double> jumps(plan.jumps.begin(), plan.jumps.end());
  jumps.insert(other.jumps.begin(), other.jumps.end());
  plan.jumps.assign(jumps.begin(), jumps.end());
  for (LayerSpec& layer : plan.network.layers) {
    const auto twin = std::ranges::find(other.network.layers, layer.name, &LayerSpec::name);
    if (twin == other.network.layers.end() || twin->hold_targets) continue;
    layer.held_from = std::min(layer.held_from, twin->held_from);
  }
}

bool has_same_people(const Plan& one, const Plan& other) {
  const auto same = [](const Category& a, const Category& b) { return a.levels == b.levels; };
  return std::ranges::equal(one.network_vocabulary.categories, other.network_vocabulary.categories,
                            same) &&
         one.network_vocabulary.everyone == other.network_vocabulary.everyone;
}

/// The groups of a value that only later part from the rest.
void add_late_groups(const Varying& value, std::vector<NamedGroup>& groups) {
  for (const Varying::Part& part : value.parts) {
    const bool is_late = !part.schedule.years.empty();
    if (is_late && part.group != Group{}) groups.push_back({part.name, part.group});
  }
}

/// Programmes draw people group by group, so arms draw alike only if they have the same groups.
void group_alike(Plan& plan, std::span<const Plan* const> arms) {
  for (std::size_t index = 0; index < plan.values.all().size(); ++index) {
    const Varying& own = plan.values.all()[index];
    std::vector<NamedGroup> groups;
    for (const Plan* arm : arms) {
      const Varying* theirs = arm->values.find(own.key);
      if (theirs != nullptr && has_same_people(plan, *arm)) add_late_groups(*theirs, groups);
    }
    std::erase_if(groups, [&](const NamedGroup& named) {
      return std::ranges::count(own.parts, named.group, &Varying::Part::group) > 0;
    });
    if (groups.empty()) continue;
    for (const Varying::Part& part : own.parts) {
      if (part.group != Group{}) groups.push_back({part.name, part.group});
    }
    const std::vector<NamedGroup> cells = cells_of(groups);
    if (cells.size() > max_cells) continue;
    plan.values.regroup(VaryingId{index}, parts_by(own, cells, plan.network_vocabulary));
  }
}

bool has_same_keys(const Plan& one, const Plan& other) {
  return std::ranges::equal(one.values.all(), other.values.all(), {}, &Varying::key, &Varying::key);
}

/// The kinds of people that the network tells apart decide how its ties are drawn.
void stratify_alike(Plan& plan, std::span<const Plan* const> arms) {
  // This module keeps known status up to date, where the network names it.
  const std::string partner_choice = "partner choice";
  NetworkSpec network = plan.network;
  const ModulePlan* choice = nullptr;
  for (const Plan* arm : arms) {
    if (!has_same_people(plan, *arm) || !has_same_keys(plan, *arm)) continue;
    for (std::size_t layer = 0; layer < network.layers.size(); ++layer) {
      for (const Group& group : arm->network.layers[layer].groups) network.add_group(layer, group);
    }
    const auto module = std::ranges::find(arm->modules, partner_choice, &ModulePlan::name);
    if (module != arm->modules.end() && module->make) choice = &*module;
  }
  try {
    for (const std::vector<std::size_t>& block : network.blocks()) {
      strata_of(network, *plan.population, plan.network_vocabulary, block);
    }
  } catch (const InputError&) {
    return;
  }
  plan.network = std::move(network);
  const auto own = std::ranges::find(plan.modules, partner_choice, &ModulePlan::name);
  if (choice != nullptr && own != plan.modules.end() && !own->make) own->make = choice->make;
}

/// A scenario has these parts only if it names them, and then has them for its whole run.
void warn_of_added_parts(const Plan& plan, const Plan& baseline,
                         std::vector<std::string>& warnings) {
  std::vector<std::string> parts{"commercial_sex"};
  for (const char* table : {"network", "coinfections"}) {
    const Value* named = plan.scenario.child(table);
    if (named == nullptr || !named->entries()) continue;
    for (const auto& [name, value] : *named->entries()) parts.push_back(subkey(table, name));
  }
  for (const std::string& part : parts) {
    const Value* own = plan.scenario.find(part);
    if (own == nullptr || !own->entries() || baseline.scenario.find(part) != nullptr) continue;
    const auto is_scheduled = [&](const Varying& value) {
      return lies_under(value.key, part) && value.is_scheduled();
    };
    const bool lacks_rate = part == "commercial_sex" && own->child("client_rate") == nullptr;
    if (!lacks_rate && std::ranges::none_of(plan.values.all(), is_scheduled)) continue;
    warnings.push_back(fmt::format(
        "the baseline has no [{0}], so this alternative adds all of it, from the start of the run. "
        "To compare only a change in it, put [{0}] in the baseline too",
        part));
  }
}

/// ART goes to the sickest, so under one coverage for all, the old have more of it than the young.
void warn_of_ages_set_apart(const Plan& plan, const Plan& baseline,
                            std::vector<std::string>& warnings) {
  const Varying* own = plan.values.find("art.coverage");
  const Varying* theirs = baseline.values.find("art.coverage");
  const Value* pooled = plan.scenario.find("art.pool_equal_groups");
  if (own == nullptr || theirs == nullptr || (pooled != nullptr && *pooled == Value(true)) ||
      (theirs->highest() == 0 && !theirs->is_scheduled())) {
    return;
  }
  const auto by_age = [](const Varying::Statement& statement) {
    return std::isfinite(statement.group.age_from);
  };
  const auto first = std::ranges::find_if(own->statements, by_age);
  if (first == own->statements.end() || std::ranges::any_of(theirs->statements, by_age)) return;
  warnings.push_back(fmt::format(
      "{} changes other ages' ART too, even at the baseline's value. The baseline's coverage is of "
      "all ages together, and goes mostly to the old; here each group gets its own. To compare "
      "like "
      "with like, name the same ages in the baseline",
      first->key));
}

}  // namespace

void hold_changing_layers(const ParameterReader& in, Plan& plan) {
  plan.jumps = target_jumps(plan);
  const std::vector<double> times = first_target_changes(plan);
  for (std::size_t index = 0; index < times.size(); ++index) {
    LayerSpec& layer = plan.network.layers[index];
    layer.held_from = times[index];
    const bool drifts = plan.population->turnover != Population::Turnover::closed;
    if (layer.hold_targets || std::isinf(layer.held_from) || !drifts) continue;
    in.section("network")
        .section(layer.name)
        .warn("hold",
              fmt::format("keeps the coefficients only until {:.1f}, when a target changes. From "
                          "then all of the layer's targets are held, which also undoes any drift; "
                          "a baseline and its alternatives are all held from the same year. Set "
                          "it to \"targets\" to hold them throughout",
                          plan.start_year + layer.held_from));
  }
}

void agree_with_arms(Plan& plan, std::span<const Plan* const> arms) {
  if (arms.size() < 2) return;
  for (const Plan* arm : arms) hold_alike(plan, *arm);
  group_alike(plan, arms);
  stratify_alike(plan, arms);
}

void warn_of_side_effects(const Plan& baseline, const Plan& alternative,
                          std::vector<std::string>& warnings) {
  warn_of_added_parts(alternative, baseline, warnings);
  if (std::ranges::count(changed_keys(baseline, alternative), "art.coverage") > 0) {
    warn_of_ages_set_apart(alternative, baseline, warnings);
  }
}

}  // namespace epitie
