#include "core/parameters/layers.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace epitie {

bool is_inherited(const Value& value) { return value.text() && *value.text() == inherited; }

bool names_group(const std::string& name, const Value& value) {
  const bool is_list = value.list() && (name == "priority" || name == "layers");
  return name != "other" && !is_list && value != Value("none");
}

Rank rank_in(const Value& table, const std::string& label) {
  const Value& entry = *table.child(label);
  Rank rank{{entry.layer, 0}, {entry.last_layer, 0}};
  const Value* layers = table.child("layers");
  if (layers == nullptr || !layers->list()) return rank;
  bool seen = false;
  std::pair<int, int> place{layers->last_layer, 0};
  for (const Value& labels : *layers->list()) {
    ++place.second;
    if (!labels.list() || std::ranges::count(*labels.list(), Value(label)) == 0) continue;
    if (!std::exchange(seen, true)) rank.first = place;
    rank.last = std::max(rank.last, place);
  }
  return rank;
}

Value::List layers_of(const Value& table) {
  std::map<std::pair<int, int>, Value::List> set_in;
  std::set<std::pair<int, int>> firsts;
  for (const auto& [label, value] : *table.entries()) {
    if (!names_group(label, value)) continue;
    const Rank rank = rank_in(table, label);
    firsts.insert(rank.first);
    set_in[rank.first].emplace_back(label);
    if (rank.last != rank.first) set_in[rank.last].emplace_back(label);
  }
  Value::List layers;
  if (firsts.size() < 2) return layers;
  for (const auto& [place, labels] : set_in) layers.emplace_back(labels);
  return layers;
}

}  // namespace epitie
