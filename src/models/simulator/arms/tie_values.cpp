#include "models/simulator/arms/tie_values.hpp"

#include <algorithm>
#include <set>

namespace epitie {
namespace {

/// A person for each sex that a part of a value can hold.
struct TieEnd {
  std::string group;
  Traits traits;
};

struct TieKey {
  const Varying* value = nullptr;
  const LayerSpec* layer = nullptr;  ///< null if it is for every layer
};

std::vector<TieKey> grouped_tie_keys(const Plan& plan) {
  std::vector<TieKey> keys;
  const auto add = [&](VaryingId id, const LayerSpec* layer) {
    const Varying* value = &plan.values[id];
    if (value->parts.size() == 1 || std::ranges::count(keys, value, &TieKey::value) > 0) return;
    keys.push_back({value, layer});
  };
  const bool epidemic = plan.purpose == Plan::Purpose::epidemic;
  for (std::size_t index = 0; index < plan.network.layers.size(); ++index) {
    const LayerSpec& layer = plan.network.layers[index];
    add(layer.duration, &layer);
    if (epidemic && !plan.acts.set_by_source) add(plan.acts.layers[index].rate, &layer);
    if (epidemic) add(plan.acts.layers[index].condom_use, &layer);
  }
  if (epidemic && !plan.acts.set_by_source) add(plan.acts.dilution, nullptr);
  if (epidemic) add(plan.acts.condom_efficacy, nullptr);
  return keys;
}

/// Narrows `group` until it overlaps none of `others`, given that someone is outside them all.
Group outside(const Vocabulary& vocabulary, Group group, const std::vector<Group>& others) {
  const auto narrow = [&](const std::vector<Group>& choices) {
    for (const Group& choice : choices) {
      if (!choice.overlaps(group) || !vocabulary.has_someone(group.within(choice), others))
        continue;
      group = group.within(choice);
      return;
    }
  };
  for (std::size_t category = 0; category < vocabulary.categories.size(); ++category) {
    std::vector<Group> levels;
    for (std::size_t level = 0; level < vocabulary.categories[category].levels.size(); ++level) {
      levels.push_back(Group::of_level(category, level));
    }
    narrow(levels);
  }
  for (const Group& other : others) {
    if (other.overlaps(group))
      narrow({{.age_below = other.age_from}, {.age_from = other.age_below}});
  }
  return group.within(vocabulary.everyone);
}

std::vector<TieEnd> ends_of(const Plan& plan, const TieKey& key) {
  const Vocabulary& vocabulary = plan.network_vocabulary;
  const Group eligible = key.layer != nullptr ? key.layer->eligible : Group{};
  std::vector<TieEnd> ends;
  std::vector<Group> taken = vocabulary.empty_groups;
  for (const Varying::Part& part : key.value->parts) {
    for (const std::size_t sex : {0, 1}) {
      const Group of_sex = Group::of_level(0, sex);
      if (!part.group.overlaps(eligible) || !part.group.within(eligible).overlaps(of_sex)) continue;
      const Group group = part.group.within(eligible).within(of_sex);
      if (!vocabulary.has_someone(group, taken)) continue;
      const Group found = outside(vocabulary, group, taken);
      ends.push_back({part.name, {found.levels, found.age_from}});
    }
    taken.push_back(part.group);
  }
  return ends;
}

/// Each pair of groups that can be tied, once.
std::vector<std::pair<TieEnd, TieEnd>> kinds_of_tie(const Plan& plan, const TieKey& key) {
  const bool man_woman = key.layer != nullptr
                             ? key.layer->man_woman
                             : std::ranges::all_of(plan.network.layers, &LayerSpec::man_woman);
  const std::vector<TieEnd> ends = ends_of(plan, key);
  std::vector<std::pair<TieEnd, TieEnd>> kinds;
  std::set<std::pair<std::string, std::string>> listed;
  for (auto one = ends.begin(); one != ends.end(); ++one) {
    for (auto other = one; other != ends.end(); ++other) {
      if (man_woman && one->traits.male() == other->traits.male()) continue;
      if (listed.emplace(one->group, other->group).second) kinds.emplace_back(*one, *other);
    }
  }
  return kinds;
}

std::set<double> turning_years(const Plan& plan, const Varying& value) {
  std::set<double> years{plan.start_year};
  for (const Varying::Part& part : value.parts) {
    for (const double year : part.schedule.years) {
      if (year > plan.start_year && year < plan.start_year + plan.horizon) years.insert(year);
    }
  }
  return years;
}

void warn_of_shift(const Plan& baseline, const TieKey& key, const Plan& alternative,
                   std::vector<std::string>& warnings) {
  const Varying* underlying = baseline.values.find(key.value->key);
  if (underlying == nullptr || underlying->parts.size() == 1) return;
  Varying before = *underlying;
  Varying after = *key.value;
  const auto kinds = kinds_of_tie(alternative, key);
  for (const double year : turning_years(alternative, after)) {
    before.move_to(year);
    after.move_to(year);
    for (const auto& [one, other] : kinds) {
      const auto [least, most] =
          std::minmax({after.of(one.traits) - before.of(one.traits),
                       after.of(other.traits) - before.of(other.traits), 0.0});
      const double was = before.of_tie(one.traits, other.traits);
      const double is = after.of_tie(one.traits, other.traits);
      if (is - was >= least - 1e-12 && is - was <= most + 1e-12) continue;
      warnings.push_back(fmt::format(
          "{} goes from {:.4g} to {:.4g} in ties between \"{}\" and \"{}\", which is not what "
          "changes at either end: a tie takes the mean of two named groups, but ignores `other`. "
          "Name the same groups in the baseline (see tie_values.csv)",
          after.key, was, is, one.group, other.group));
      return;
    }
  }
}

}  // namespace

void add_tie_values(const Plan& plan, Results& results) {
  Table table({"key", "year", "group", "partner_group", "value"});
  for (const TieKey& key : grouped_tie_keys(plan)) {
    Varying value = *key.value;
    const double unit = value.key.ends_with(".duration") ? days_per_year : 1;
    const auto kinds = kinds_of_tie(plan, key);
    for (const double year : turning_years(plan, value)) {
      value.move_to(year);
      for (const auto& [one, other] : kinds) {
        table.add_row({value.key, year, one.group, other.group,
                       unit * value.of_tie(one.traits, other.traits)});
      }
    }
  }
  if (table.rows() > 0) results.tables["tie_values"] = std::move(table);
}

void warn_of_shifted_ties(const Plan& baseline, const Plan& alternative,
                          std::vector<std::string>& warnings) {
  for (const TieKey& key : grouped_tie_keys(alternative))
    warn_of_shift(baseline, key, alternative, warnings);
}

}  // namespace epitie
