#include "io/scenario/scenario_edit.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/parameters/layers.hpp"
#include "core/text.hpp"
#include "io/scenario/changes.hpp"
#include "io/scenario/scenario_file.hpp"

namespace epitie {
namespace {

/// The tables whose entries are named after other keys.
constexpr std::array<std::string_view, 5> keyed_tables{"sweep", "one_way", "reference",
                                                       "uncertainty.inputs", "calibration.inputs"};

/// Whether a table is a range or a distribution, and so not a step towards a longer key.
bool describes_values(const Value& table) {
  if (table.child("from") != nullptr && table.child("to") != nullptr) return true;
  constexpr std::array<std::string_view, 6> families{"uniform", "log_uniform", "normal",
                                                     "beta",    "gamma",       "triangular"};
  return std::any_of(families.begin(), families.end(), [&](std::string_view family) {
    return table.child(family) != nullptr && table.child(family)->list() != nullptr;
  });
}

void gather_full_keys(const Value& table, const std::string& prefix, Value& found) {
  for (const auto& [name, value] : *table.entries()) {
    if (value.entries() && !value.entries()->empty() && !describes_values(value)) {
      gather_full_keys(value, prefix + name + ".", found);
    } else if (value == Value("none")) {
      found.take(prefix + name);
    } else {
      found.put(prefix + name, value);
    }
  }
}

void replace_table(Value& scenario, std::string_view key, Value table) {
  const std::vector<std::string> parts = key_parts(key);
  const Value* old = scenario.find(key);
  table.source = old->source;
  table.line = old->line;
  if (parts.size() == 2) {
    Value section = *scenario.child(parts[0]);
    section.put(parts[1], std::move(table));
    table = std::move(section);
  }
  scenario.put(parts[0], std::move(table));
}

bool is_table_at(const Value& scenario, std::string_view key) {
  const Value* value = scenario.find(key);
  return value != nullptr && value->entries() != nullptr;
}

void lay_over_as(Value& base, const Value& top, int layer) {
  const Value before = base;
  base.merge(as_layer(base, "", top, layer));
  for (const std::string_view key : keyed_tables) {
    if (!is_table_at(before, key) || !is_table_at(top, key)) continue;
    Value entries = by_full_key(*before.find(key));
    gather_full_keys(*top.find(key), "", entries);
    replace_table(base, key, std::move(entries));
  }
}

std::pair<std::string, Value> parse_setting(std::string_view setting) {
  std::size_t equals = setting.find_first_of("=\"'");
  // A group in quotes may have a sign of its own, as in mean_degree."risk=high"=2.
  while (equals != std::string_view::npos && setting[equals] != '=') {
    const std::size_t closing = setting.find(setting[equals], equals + 1);
    equals =
        setting.find_first_of("=\"'", closing == std::string_view::npos ? equals + 1 : closing + 1);
  }
  const std::string_view key = trim(setting.substr(0, equals));
  const std::vector<std::string> parts = key_parts(key);
  if (equals == std::string_view::npos || std::count(parts.begin(), parts.end(), "") > 0) {
    throw InputError("--set {} should be KEY=VALUE, such as --set art.coverage=0.5", setting);
  }
  return {std::string(key), parse_value(setting.substr(equals + 1), {.name = "--set"})};
}

}  // namespace

Value::Entries by_full_key(const Value& table) {
  Value found;
  gather_full_keys(table, "", found);
  return *found.entries();
}

void lay_over(Value& base, const Value& top) { lay_over_as(base, top, top_layer(base) + 1); }

void set_key(Value& scenario, std::string_view key, const Value& value) {
  const int layer = std::max(settings_layer, top_layer(scenario));
  for (const std::string_view table : keyed_tables) {
    if (!is_table_at(scenario, table)) continue;
    Value entries = by_full_key(*scenario.find(table));
    if (key.starts_with(std::string(table) + ".")) {
      Value edit;
      edit.set(key, value);
      lay_over_as(scenario, edit, layer);
      return;
    }
    if (entries.take(key)) replace_table(scenario, table, std::move(entries));
  }
  scenario.set(key, as_layer(scenario, std::string(key), value, layer));
}

void set_keys(Value& scenario, Value::Entries changes) {
  sort_changes(changes);
  for (const auto& [key, value] : changes) set_key(scenario, key, value);
}

Value with_keys(Value scenario, const Value::Entries& changes) {
  set_keys(scenario, changes);
  return scenario;
}

void apply_setting(Value& scenario, std::string_view setting) {
  apply_settings(scenario, {std::string(setting)});
}

void apply_settings(Value& scenario, const std::vector<std::string>& settings) {
  Value::Entries changes;
  changes.reserve(settings.size());
  for (const std::string& setting : settings) changes.push_back(parse_setting(setting));
  set_keys(scenario, std::move(changes));
}

}  // namespace epitie
