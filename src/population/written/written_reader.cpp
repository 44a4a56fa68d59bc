#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/downloads/series.hpp"
#include "population/varying_reader.hpp"
#include "population/written/filed_schedule.hpp"
#include "population/written/written.hpp"

namespace epitie {
namespace {

void read_listed_points(const ValueRules& rules, const std::string& key, const Value& value,
                        Schedule& schedule) {
  const Value::List* years = value.child("years")->list();
  const Value::List* values = value.child("values")->list();
  if (years == nullptr || values == nullptr || years->empty() || years->size() != values->size()) {
    rules.in.refuse(key, "should have lists `years` and `values` of the same length");
  }
  const std::optional<Quantity> scale = read_scale(rules, key, value);
  for (std::size_t i = 0; i < years->size(); ++i) {
    const Value& each = (*values)[i];
    const double factor = downloads::factor_for(each.text() && each.text()->ends_with('%'),
                                                scale ? scale->amount : 1);
    schedule.years.push_back(rules.in.convert(key + ".years", (*years)[i], Dimension::none, {}));
    schedule.values.push_back(scaled_value(rules, key + ".values", each, factor, scale));
    if (i > 0 && schedule.years[i] <= schedule.years[i - 1]) {
      rules.in.refuse(key + ".years", fmt::format("should increase, but {:g} follows {:g}",
                                                  schedule.years[i], schedule.years[i - 1]));
    }
  }
}

void read_schedule(const ValueRules& rules, const Value& value, Written& written) {
  const std::string& key = written.key;
  if (!value.is_schedule()) {
    rules.in.refuse(key, "should be one value, or a schedule with `years` and `values`");
  }
  const bool filed = value.child("schedule") != nullptr;
  std::vector<std::string> fields{filed ? "schedule" : "years", filed ? "column" : "values",
                                  "scale", "shape", "before"};
  if (filed) fields.emplace_back("where");
  for (const auto& [name, field] : *value.entries()) {
    if (std::count(fields.begin(), fields.end(), name) == 0) {
      rules.in.refuse(subkey(key, name), "is not one of a schedule's keys: " + join(fields));
    }
  }
  Schedule& schedule = written.schedule.emplace();
  if (const Value* shape = value.child("shape")) {
    schedule.ramp = *shape == Value("ramp");
    if (!schedule.ramp && *shape != Value("steps")) {
      rules.in.refuse(key + ".shape", R"(should be "steps" or "ramp")");
    }
  }
  (filed ? read_filed_points : read_listed_points)(rules, key, value, schedule);
  schedule.before = schedule.values.front();
  const Value* before = value.child("before");
  written.holds_first = schedule.ramp && before == nullptr;
  if (before != nullptr && !is_inherited(*before)) {
    written.under = std::make_shared<Written>(read_written(rules, key + ".before", *before));
  }
}

void read_priority(const ValueRules& rules, const Value& table, Written& written) {
  const Value* priority = table.child("priority");
  if (priority == nullptr || !priority->list()) return;
  int left = static_cast<int>(priority->list()->size());
  for (const Value& item : *priority->list()) {
    const auto entry = std::ranges::find_if(
        written.entries, [&](const Written::Entry& each) { return item == Value(each.label); });
    if (entry == written.entries.end()) {
      rules.in.refuse(
          written.key + ".priority",
          fmt::format("lists {}, which is not one of the groups beside it", item.to_toml()));
    }
    entry->priority = left--;
  }
  // An alternative's priority, or a row's, starts when its values do.
  std::vector<double> starts;
  for (const Written::Entry& entry : written.entries) {
    if (priority->last_layer < study_layer || entry.value.layer != priority->last_layer) continue;
    const std::optional<Schedule>& own = entry.value.schedule;
    starts.push_back(own && !own->years.empty() ? own->years.front() : -infinity);
  }
  if (!starts.empty()) written.priority_from = std::ranges::min(starts);
}

void read_groups(const ValueRules& rules, const Value& table, Written& written) {
  for (const auto& [label, value] : *table.entries()) {
    const std::string key = subkey(written.key, label);
    if (label == "other" && value != Value("none")) {
      written.under = std::make_shared<Written>(read_written(rules, key, value));
    }
    if (!names_group(label, value)) continue;
    Written::Entry entry{label, rules.vocabulary.group(rules.in, key, label), rank_in(table, label),
                         0, read_written(rules, key, value)};
    for (const Written::Entry& earlier : written.entries) {
      if (earlier.group != entry.group || earlier.rank.last != entry.rank.last) continue;
      rules.in.refuse(written.key, fmt::format(R"(names one group twice, as "{}" and "{}")",
                                               earlier.label, label));
    }
    written.entries.push_back(std::move(entry));
  }
  read_priority(rules, table, written);
}

}  // namespace

Written read_written(const ValueRules& rules, const std::string& key, const Value& value) {
  Written written{key, value.last_layer};
  if (!value.entries()) {
    written.schedule = {rules.in.convert(key, value, rules.dimension, rules.range)};
  } else if (value.is_schedule() || value.child("years") || value.child("values")) {
    read_schedule(rules, value, written);
  } else {
    read_groups(rules, value, written);
  }
  return written;
}

}  // namespace epitie
