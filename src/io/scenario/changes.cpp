#include "io/scenario/changes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "core/parameters/layers.hpp"

namespace epitie {
namespace {

void add_single_changes(const std::string& key, const Value& value, Value::Entries& found) {
  if (!value.entries() || value.entries()->empty() || value.is_schedule()) {
    found.emplace_back(key, value);
    return;
  }
  for (const auto& [name, inner] : *value.entries()) {
    add_single_changes(key + "." + toml_key(name), inner, found);
  }
}

/// An edit such as `coverage.values.2` follows the schedule that it edits, and precedes any group
/// that would move that schedule under `other`.
std::tuple<std::size_t, int, std::size_t> place_of(const std::string& key, const Value& value) {
  const std::vector<std::string> parts = key_parts(key);
  const auto field = std::find_if(parts.begin() + 1, parts.end(), is_schedule_field);
  const int form = field != parts.end() ? 3 : value.is_schedule() ? 1 : value.entries() ? 2 : 0;
  return {field - parts.begin(), form, parts.size()};
}

bool holds_changes(const std::string& key) {
  return lies_under(key, "alternatives") || lies_under(key, "rows");
}

/// Whether the key is in a part of the model that the scenario lacks, so that no default lies
/// under it. Such parts are there only once a scenario names them.
bool is_in_new_part(const Value& scenario, const std::string& key) {
  constexpr std::array<std::pair<std::string_view, std::size_t>, 6> optional_parts{
      {{"network", 2},
       {"coinfections", 2},
       {"population.attributes", 3},
       {"commercial_sex", 1},
       {"infection", 1},
       {"trial", 1}}};
  return std::ranges::any_of(optional_parts, [&](const auto& part) {
    if (!lies_under(key, part.first)) return false;
    std::vector<std::string> names = key_parts(key);
    names.resize(std::min(names.size(), part.second));
    const Value* table = &scenario;
    for (const std::string& name : names) table = table != nullptr ? table->child(name) : nullptr;
    return table == nullptr;
  });
}

void make_room(Value& scenario, const std::string& key, const Value& change) {
  if (key == "years") scenario.take("end_year");
  if (key == "end_year") scenario.take("years");
  // An alternative's new schedule is its whole statement, laid over the baseline as the old one
  // was.
  if (!change.is_schedule() || !holds_changes(key)) return;
  const Value* old = scenario.find(key);
  if (old != nullptr && old->is_schedule()) scenario.set(key, "none");
}

}  // namespace

Value as_layer(Value& scenario, const std::string& key, const Value& change, int layer) {
  if (change != Value("none")) make_room(scenario, key, change);
  Value laid = change;
  laid.layer = laid.last_layer = layer;
  if (change.is_schedule()) {
    const bool is_ramp = change.child("shape") && *change.child("shape") == Value("ramp");
    const bool is_change = !holds_changes(key) && !lies_under(key, "sweep") &&
                           !lies_under(key, "one_way") && !is_in_new_part(scenario, key);
    if (is_ramp && is_change && change.child("before") == nullptr) {
      laid.put("before", inherited);
    }
    if (change.child("before") != nullptr) {
      laid.put("before", as_layer(scenario, key + ".before", *change.child("before"), layer));
    }
  } else if (change.entries()) {
    for (const auto& [name, inner] : *change.entries()) {
      const std::string inner_key =
          fmt::format("{}{}{}", key, key.empty() ? "" : ".", toml_key(name));
      laid.put(name, as_layer(scenario, inner_key, inner, layer));
    }
  }
  return laid;
}

bool lies_under(std::string_view key, std::string_view table) {
  return key.starts_with(table) && (key.size() == table.size() || key[table.size()] == '.');
}

int top_layer(const Value& scenario) {
  int top = scenario.last_layer;
  if (!scenario.entries()) return top;
  for (const auto& [name, value] : *scenario.entries()) top = std::max(top, top_layer(value));
  return top;
}

Value::Entries single_changes(const Value::Entries& changes) {
  Value::Entries found;
  for (const auto& [key, value] : changes) add_single_changes(key, value, found);
  return found;
}

void sort_changes(Value::Entries& changes) {
  std::stable_sort(changes.begin(), changes.end(), [](const auto& a, const auto& b) {
    return place_of(a.first, a.second) < place_of(b.first, b.second);
  });
}

void lay_changes(Value& scenario, const Value::Entries& changes, int layer) {
  Value::Entries single = single_changes(changes);
  const auto is_simple = [](const auto& change) {
    return !change.second.entries() && change.first.find('.') == std::string::npos;
  };
  if (!std::ranges::all_of(single, is_simple)) sort_changes(single);
  for (auto& [key, value] : single) value = as_layer(scenario, key, value, layer);
  for (const auto& [key, value] : single) scenario.set(key, value);
}

}  // namespace epitie
