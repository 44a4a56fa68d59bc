#include "models/simulator/arms/parting.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "io/scenario/changes.hpp"
#include "models/simulator/shared_history.hpp"

namespace epitie {
namespace {

/// Between two years that the schedules list each is the highest of some straight lines.
double first_unequal_year(const Schedule& one, const Schedule& other, double start) {
  std::set<double> years{start};
  for (const Schedule* each : {&one, &other}) {
    for (const double year : each->years) years.insert(std::max(year, start));
  }
  const auto differ = [&](double year) {
    const double a = one.at(year);
    const double b = other.at(year);
    if (!std::isfinite(a) || !std::isfinite(b)) return a != b && !(std::isnan(a) && std::isnan(b));
    return std::abs(a - b) > 1e-12 * std::max(std::abs(a), std::abs(b));
  };
  for (auto year = years.begin(); year != years.end(); ++year) {
    const double next = std::next(year) == years.end() ? *year + 1 : *std::next(year);
    if (differ(*year) || differ(std::lerp(*year, next, 0.5)) ||
        differ(std::lerp(*year, next, 0.999)))
      return *year;
  }
  return infinity;
}

/// One person of each kind that the groups of the two values tell apart.
std::vector<Traits> kinds_of_people(const Plan& plan, const Varying& one, const Varying& other) {
  const double youngest = plan.population->entry_age;
  std::set<double> ages{youngest};
  std::array<std::set<std::size_t>, max_categories> named;
  for (const Varying* varying : {&one, &other}) {
    for (const Varying::Part& part : varying->parts) {
      for (const double age : {part.group.age_from, part.group.age_below}) {
        if (age > youngest && age < plan.population->exit_age) ages.insert(age);
      }
      for (std::size_t category = 0; category < max_categories; ++category) {
        if (level_of(part.group.mask, category) == 0) continue;
        named[category].insert(level_of(part.group.levels, category));
      }
    }
  }
  std::vector<Traits> kinds;
  kinds.reserve(ages.size());
  for (const double age : ages) kinds.push_back({0, age});
  const std::vector<Category>& categories = plan.network_vocabulary.categories;
  for (std::size_t category = 0; category < categories.size(); ++category) {
    std::size_t unnamed = 0;
    while (named[category].contains(unnamed)) ++unnamed;
    if (unnamed < categories[category].levels.size()) named[category].insert(unnamed);
    std::vector<Traits> finer;
    for (const Traits& kind : kinds) {
      for (const std::size_t level : named[category]) {
        finer.push_back({with_level(kind.levels, category, level), kind.age});
      }
    }
    if (!finer.empty()) kinds = std::move(finer);
  }
  return kinds;
}

/// A group that comes to be named counts in its ties and gets its own places, at any value.
double first_year_named_in_one(const Varying& one, std::size_t a, const Varying& other,
                               std::size_t b, double start) {
  const auto is_named = [](const Varying& value, std::size_t part, double year) {
    const Schedule& schedule = value.parts[part].schedule;
    if (part + 1 == value.parts.size()) return false;
    return schedule.stretches.empty() ? value.parts[part].named : schedule.stretch_at(year).named;
  };
  std::set<double> years{start};
  for (const Schedule* each : {&one.parts[a].schedule, &other.parts[b].schedule}) {
    for (const double year : each->years) years.insert(std::max(year, start));
  }
  for (const double year : years) {
    if (is_named(one, a, year) != is_named(other, b, year)) return year;
  }
  return infinity;
}

double first_unequal_year(const Plan& plan, const Varying& one, const Varying& other) {
  std::set<std::pair<std::size_t, std::size_t>> pairs;
  for (const Traits& kind : kinds_of_people(plan, one, other)) {
    pairs.emplace(one.part_of(kind), other.part_of(kind));
  }
  double year = infinity;
  for (const auto& [a, b] : pairs) {
    year = std::min(year, first_year_named_in_one(one, a, other, b, plan.start_year));
    year = std::min(
        year, first_unequal_year(one.parts[a].schedule, other.parts[b].schedule, plan.start_year));
  }
  return year;
}

/// From when a key can act: when the module that owns it most narrowly starts.
double first_acting_year(const Plan& plan, const std::string& key) {
  if (lies_under(key, "trial") && key != "trial.burn_in_runs") return plan.start_year + plan.years;
  const ModulePlan* owner = nullptr;
  std::size_t longest = 0;
  for (const ModulePlan& module : plan.modules) {
    for (const std::string& table : module.own_keys) {
      if (!lies_under(key, table) || table.size() <= longest) continue;
      owner = &module;
      longest = table.size();
    }
  }
  if (owner == nullptr || owner->triggers.empty()) return plan.start_year;
  // A trial gives out a programme that the community does not have.
  double year = plan.horizon > plan.years ? plan.start_year + plan.years : infinity;
  for (const VaryingId id : owner->triggers) {
    for (const Varying::Part& part : plan.values[id].parts) {
      year = std::min(year, first_unequal_year(part.schedule, Schedule{}, plan.start_year));
    }
  }
  return year;
}

using YearsByKey = std::map<std::string, double>;

/// Adds the keys that differ and are not listed yet, as differing from `start`.
void add_fixed_differences(const Value* one, const Value* other, const std::string& key,
                           double start, YearsByKey& years) {
  if (years.contains(key) || (one != nullptr && other != nullptr && *one == *other)) return;
  if ((one != nullptr && !one->entries()) || (other != nullptr && !other->entries())) {
    const auto a = one != nullptr ? one->quantity() : std::nullopt;
    const auto b = other != nullptr ? other->quantity() : std::nullopt;
    if (!a || !b || a->standard() != b->standard()) years[key] = start;
    return;
  }
  for (const Value* table : {one, other}) {
    if (table == nullptr) continue;
    for (const auto& [name, value] : *table->entries()) {
      add_fixed_differences(one != nullptr ? one->child(name) : nullptr,
                            other != nullptr ? other->child(name) : nullptr,
                            (key.empty() ? "" : key + ".") + toml_key(name), start, years);
    }
  }
}

YearsByKey differing_keys(const Plan& one, const Plan& other) {
  std::map<std::string, std::array<std::vector<const Varying*>, 2>> varying;
  for (const Varying& each : one.values.all()) varying[each.key][0].push_back(&each);
  for (const Varying& each : other.values.all()) varying[each.key][1].push_back(&each);
  // These change what is reported, or for how long, but not what happens.
  YearsByKey years;
  for (const char* key : {"title", "outcomes", "export", "diagnosis"}) years[key] = infinity;
  if (one.horizon == one.years) years["years"] = years["end_year"] = infinity;
  for (const auto& [key, both] : varying) {
    double& year = years[key] = both[0].size() == both[1].size() ? infinity : one.start_year;
    for (std::size_t i = 0; i < std::min(both[0].size(), both[1].size()); ++i) {
      year = std::min(year, first_unequal_year(other, *both[0][i], *both[1][i]));
    }
  }
  for (const std::string& key : keys_of_values(one)) years.try_emplace(key, infinity);
  add_fixed_differences(&one.scenario, &other.scenario, "", one.start_year, years);
  const auto coefficients_of = [](const Plan& plan) {
    std::set<std::pair<std::string, double>> given;
    for (std::size_t i = 0; i < plan.network.statistics.size(); ++i) {
      const std::optional<double>& coefficient = plan.network.statistics[i].coefficient;
      if (coefficient) given.emplace(plan.network.key_of(i), *coefficient);
    }
    return given;
  };
  std::vector<std::pair<std::string, double>> unlike;
  std::ranges::set_symmetric_difference(coefficients_of(one), coefficients_of(other),
                                        std::back_inserter(unlike));
  for (const auto& [key, coefficient] : unlike) years[key] = one.start_year;
  std::erase_if(years, [](const auto& entry) { return std::isinf(entry.second); });
  return years;
}

}  // namespace

std::vector<std::string> changed_keys(const Plan& baseline, const Plan& alternative) {
  std::vector<std::string> keys;
  for (const auto& [key, stated] : differing_keys(baseline, alternative)) {
    const double year =
        std::min(first_acting_year(baseline, key), first_acting_year(alternative, key));
    if (std::max(stated, year) < alternative.start_year + alternative.horizon) keys.push_back(key);
  }
  return keys;
}

Parting first_parting(const Plan& baseline, const Plan& alternative) {
  Parting parting;
  for (const auto& [key, stated] : differing_keys(baseline, alternative)) {
    if (lies_under(key, "costs")) {
      parting.costs_year = std::min(parting.costs_year, stated);
      continue;
    }
    const double year = std::max(
        stated, std::min(first_acting_year(baseline, key), first_acting_year(alternative, key)));
    if (stated > baseline.start_year) {
      parting.scheduled_year = std::min(parting.scheduled_year, year);
    }
    if (year >= parting.year) continue;
    parting.year = year;
    parting.key = key;
  }
  return parting;
}

}  // namespace epitie
