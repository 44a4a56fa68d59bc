#include "study/design/checks/overrides.hpp"

#include <algorithm>
#include <set>

#include "core/parameters/layers.hpp"
#include "core/text.hpp"
#include "io/scenario/changes.hpp"

namespace epitie::study {
namespace {

/// A key that one of a study's tables varies, with one of its values.
struct Varied {
  std::string table;  ///< such as "[sweep]"
  std::string key;
  Value value;
  std::size_t axis = 0;  ///< past the last for a sampled key
};

std::vector<Varied> list_varied(const Plan& plan, bool has_rows) {
  std::vector<Varied> varied;
  for (std::size_t i = 0; i < plan.axes.size(); ++i) {
    const bool is_one_way = plan.axes[i].columns == std::vector<std::string>{"varied", "value"};
    const std::string table = has_rows && i == 0 ? "[rows]" : is_one_way ? "[one_way]" : "[sweep]";
    std::set<std::pair<std::string, bool>> seen;
    for (const Level& level : plan.axes[i].levels) {
      for (const auto& [key, value] : single_changes(level.settings)) {
        if (seen.emplace(key, value.is_schedule()).second) varied.push_back({table, key, value, i});
      }
    }
  }
  for (const auto& [key, value] : plan.central_sample(0)) {
    varied.push_back({"[uncertainty]", key, value, plan.axes.size()});
  }
  return varied;
}

void check_model_key(const std::string& key, const Value& value, bool seed_allowed) {
  const std::string top = key_parts(key).front();
  if (std::ranges::count(study_keys(), top) == 0 || (seed_allowed && key == "seed")) return;
  refuse(key, value, "is the same for a whole study, and cannot be varied; set it at the top");
}

void check_own_key(Plan& plan, const Varied& varied, const std::string& name,
                   const std::string& key) {
  check_model_key(key, varied.value, false);
  std::vector<std::string> names;
  for (std::size_t i = 1; i < plan.alternatives.levels.size(); ++i) {
    const Level& level = plan.alternatives.levels[i];
    names.push_back(cell_text(level.labels.front()));
    if (names.back() != name) continue;
    for (const auto& [own, value] : level.settings) {
      if (!value.is_schedule() || varied.value.entries() || !lies_under(own, key)) continue;
      plan.warnings.push_back(fmt::format(
          "{} in {} replaces the alternative's schedule, and so applies from the start of the run. "
          "To vary one of its values, name alternatives.{}.{}.values.1",
          varied.key, varied.table, toml_key(name), own));
    }
    return;
  }
  refuse(varied.key, varied.value, "names no alternative; " + suggest(name, names));
}

/// `earlier` and `later` are the same key in two tables.
void check_varied_twice(Plan& plan, const Varied& earlier, const Varied& later) {
  const bool is_row = earlier.table == "[rows]";
  const bool written_out = is_row && plan.settings.rows.named;
  // A one-way sweep departs from whatever a row sets, and a row's range from its own value.
  if (later.table == "[one_way]" && is_row) return;
  if (later.table == "[uncertainty]" && is_row && plan.sampler.differs_by_row(later.key)) return;
  if (later.table == "[sweep]" ? !written_out : !is_row && later.table == "[uncertainty]") {
    refuse(earlier.key, earlier.value,
           "is varied twice; keep it in one of rows, sweep and uncertainty");
  }
  if (earlier.value.is_schedule() != later.value.is_schedule()) return;
  plan.warnings.push_back(
      fmt::format("{} is set in {}, but {} overrides it; keep it in one of them", later.key,
                  earlier.table, later.table));
}

const Value* find_setting(const Value& value) {
  if (!value.entries()) return value.where() == "--set" ? &value : nullptr;
  for (const auto& [name, inner] : *value.entries()) {
    if (const Value* found = find_setting(inner)) return found;
  }
  return nullptr;
}

void check_against_settings(Plan& plan, const Varied& varied) {
  const Value* fixed = plan.base.find(varied.key);
  if (fixed == nullptr || varied.value.entries() || find_setting(*fixed) == nullptr) return;
  if (varied.table == "[rows]" && plan.settings.rows.file && fixed->where() == "--set") {
    refuse(varied.key, varied.value, "would undo --set; list its column in rows.ignore");
  }
  if (varied.table == "[one_way]") return;
  plan.warnings.push_back(
      fmt::format("{} in {} overrides what --set gave that key", varied.key, varied.table));
}

void check_against_alternative(Plan& plan, const Varied& varied, const Level& alternative) {
  if (varied.table == "[rows]" || alternative.labels.empty()) return;
  const std::string name = toml_key(cell_text(alternative.labels.front()));
  for (const auto& change : alternative.settings) {
    const bool erased = erases(change, varied.key);
    const bool from_its_year = change.second.is_schedule() && !change.second.child("before") &&
                               lies_under(varied.key, change.first);
    if (!erased && !from_its_year) continue;
    if (erased && varied.table == "[sweep]") plan.overridden.insert(varied.key);
    plan.warnings.push_back(fmt::format(
        "{0} is varied in {1}, but the alternative {2} overrides it{3}. To vary the alternative's "
        "own value, name alternatives.{2}.{4}{5}",
        varied.key, varied.table, name, erased ? "" : " from its schedule's first year",
        change.first,
        erased ? "" : ".values.1; if this is meant, give its schedule before = \"inherited\""));
  }
}

void list_layers(Value& table, std::span<const std::string> pattern) {
  if (!table.entries()) return;
  if (pattern.empty() && !table.is_schedule()) {
    if (Value::List layers = layers_of(table); !layers.empty()) table.put("layers", layers);
  }
  for (auto [name, inner] : Value::Entries(*table.entries())) {
    const bool matches = pattern.empty() || pattern[0] == name || pattern[0].starts_with('<');
    if (!matches || !inner.entries()) continue;
    list_layers(inner, pattern.subspan(pattern.empty() ? 0 : 1));
    table.put(name, std::move(inner));
  }
}

}  // namespace

std::optional<std::pair<std::string, std::string>> as_key_of_alternative(const std::string& key) {
  if (!key.starts_with("alternatives.")) return std::nullopt;
  std::vector<std::string> parts = key_parts(key);
  if (parts.size() < 3) return std::nullopt;
  const std::string name = parts[1];
  parts.erase(parts.begin(), parts.begin() + 2);
  for (std::string& part : parts) part = toml_key(part);
  return std::pair(name, join(parts, "."));
}

bool erases(const std::pair<std::string, Value>& change, const std::string& key) {
  if (!lies_under(key, change.first)) return false;
  const Value* before = change.second.child("before");
  return !change.second.entries() || (before != nullptr && !is_inherited(*before));
}

void check_varied_keys(Plan& plan, bool has_rows) {
  const std::vector<Varied> varied = list_varied(plan, has_rows);
  for (const Varied& one : varied) {
    if (const auto own = as_key_of_alternative(one.key)) {
      check_own_key(plan, one, own->first, own->second);
    } else {
      check_model_key(one.key, one.value, one.axis < plan.axes.size());
    }
    check_against_settings(plan, one);
    for (const Varied& later : varied) {
      if (later.axis > one.axis && later.key == one.key) check_varied_twice(plan, one, later);
    }
    for (const Level& level : plan.alternatives.levels) check_against_alternative(plan, one, level);
  }
  for (const Level& level : plan.alternatives.levels) {
    for (const auto& [key, value] : level.settings) check_model_key(key, value, false);
  }
}

Value with_layers_listed(Value scenario, const Model& model) {
  if (top_layer(scenario) == 0) return scenario;
  for (const ParameterInfo& info : model_parameters(model)) {
    if (info.varies && info.type != ParameterType::table)
      list_layers(scenario, key_parts(info.key));
  }
  return scenario;
}

}  // namespace epitie::study
