#include "population/varying_reader.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/table_reader.hpp"

namespace epitie {
namespace {

struct ValueRules {
  const ParameterReader& in;
  Dimension dimension;
  Range range;
};

void read_listed_points(const ValueRules& rules, const std::string& key, const Value& value,
                        Schedule& schedule) {
  const Value::List* years = value.child("years")->list();
  const Value::List* values = value.child("values")->list();
  if (years == nullptr || values == nullptr || years->empty() || years->size() != values->size()) {
    rules.in.refuse(key, "should have lists `years` and `values` of the same length");
  }
  for (std::size_t i = 0; i < years->size(); ++i) {
    schedule.years.push_back(rules.in.convert(key + ".years", (*years)[i], Dimension::none, {}));
    schedule.values.push_back(
        rules.in.convert(key + ".values", (*values)[i], rules.dimension, rules.range));
    if (i > 0 && schedule.years[i] <= schedule.years[i - 1]) {
      rules.in.refuse(key + ".years", fmt::format("should increase, but {:g} follows {:g}",
                                                  schedule.years[i], schedule.years[i - 1]));
    }
  }
}

void read_filed_points(const ValueRules& rules, const std::string& key, const Value& value,
                       Schedule& schedule) {
  const Table table = read_table_with(
      rules.in.table_reader(), rules.in.resolve(key + ".schedule", *value.child("schedule")));
  const Value* name = value.child("column");
  if (name != nullptr && !name->text()) rules.in.refuse(key + ".column", "should be text");
  const Column& column = table.column(name != nullptr ? *name->text() : "value");
  schedule.years = table.numbers("year");
  if (schedule.years.empty()) throw InputError("{} has no rows", table.source);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (std::isnan(schedule.years[row]) || column.is_missing(row)) {
      throw InputError("{}: the year or \"{}\" is missing", table.where(row), column.name);
    }
    if (row > 0 && schedule.years[row] <= schedule.years[row - 1]) {
      throw InputError("{}: the years of {} should increase, but {:g} follows {:g}",
                       table.where(row), rules.in.full_key(key), schedule.years[row],
                       schedule.years[row - 1]);
    }
    Value cell = column.is_text ? Value(column.texts[row]) : Value(column.numbers[row]);
    cell.source = std::make_shared<Source>(Source{.name = table.where(row)});
    schedule.values.push_back(rules.in.convert(key, cell, rules.dimension, rules.range));
  }
}

Schedule read_schedule(const ValueRules& rules, const std::string& key, const Value& value,
                       std::optional<double> fallback) {
  Schedule schedule;
  if (!value.entries()) return {rules.in.convert(key, value, rules.dimension, rules.range)};
  if (!value.is_schedule()) {
    rules.in.refuse(key, "should be one value, or a schedule with `years` and `values`");
  }
  const bool filed = value.child("schedule") != nullptr;
  const std::vector<std::string> fields{filed ? "schedule" : "years", filed ? "column" : "values",
                                        "shape", "before"};
  for (const auto& [name, field] : *value.entries()) {
    if (std::count(fields.begin(), fields.end(), name) == 0) {
      rules.in.refuse(subkey(key, name), "is not one of a schedule's keys: " + join(fields));
    }
  }
  (filed ? read_filed_points : read_listed_points)(rules, key, value, schedule);
  if (const Value* shape = value.child("shape")) {
    schedule.ramp = *shape == Value("ramp");
    if (!schedule.ramp && *shape != Value("steps")) {
      rules.in.refuse(key + ".shape", R"(should be "steps" or "ramp")");
    }
  }
  // A ramp states where it starts from; steps are changes to the value that held before.
  if (const Value* before = value.child("before")) {
    fallback = rules.in.convert(key + ".before", *before, rules.dimension, rules.range);
  }
  schedule.before = schedule.ramp || !fallback ? schedule.values.front() : *fallback;
  return schedule;
}

/// Puts narrower groups first, and refuses groups that leave someone's value in doubt.
void order_by_breadth(const ParameterReader& in, const std::string& key,
                      std::vector<Varying::Part>& parts) {
  std::vector<std::pair<std::size_t, std::string>> order;
  for (const Varying::Part& part : parts) {
    std::size_t included = 0;
    for (const Varying::Part& other : parts) {
      const bool includes = part.group.includes(other.group);
      included += includes ? 1 : 0;
      if (&part != &other && part.group.overlaps(other.group) &&
          includes == other.group.includes(part.group)) {
        in.refuse(key, fmt::format("has the groups \"{}\" and \"{}\", which overlap; groups should "
                                   "be separate, or one inside the other",
                                   part.name, other.name));
      }
    }
    order.emplace_back(included, part.name);
  }
  std::sort(order.begin(), order.end());
  std::vector<Varying::Part> sorted;
  sorted.reserve(parts.size());
  for (const auto& place : order) {
    sorted.push_back(*std::find_if(parts.begin(), parts.end(),
                                   [&](const auto& part) { return part.name == place.second; }));
  }
  parts = std::move(sorted);
}

}  // namespace

std::string subkey(std::string_view key, std::string_view name) {
  return fmt::format("{}.{}", key, toml_key(name));
}

VaryingId VaryingReader::constant(const std::string& key, double value) const {
  return values.add({key, {{.name = "other", .schedule = {value}, .now = value}}});
}

VaryingId VaryingReader::read_ungrouped(const ParameterReader& in, const std::string& key,
                                        const Value& value, Dimension dimension,
                                        Range range) const {
  const Schedule schedule = read_schedule({in, dimension, range}, key, value, std::nullopt);
  return values.add({in.full_key(key), {{"other", {}, schedule, schedule.at(start_year)}}});
}

VaryingId VaryingReader::read(const ParameterReader& in, const Parameter& parameter,
                              Dimension dimension, std::optional<double> absent) const {
  const std::string key(parameter.key);
  const ValueRules rules{in, dimension, parameter.range};
  const ParameterType type = dimension == Dimension::time       ? ParameterType::duration
                             : dimension == Dimension::per_time ? ParameterType::rate
                                                                : ParameterType::number;
  const std::optional<Value> given = in.structured(parameter, type, true);
  std::optional<double> fallback = absent;
  if (parameter.fallback) fallback = in.convert(key, *parameter.fallback, dimension, {});
  if (!given) {
    in.require(fallback.has_value(), key, fmt::format("is required: {}", parameter.help));
    return constant(in.full_key(key), fallback.value_or(1));
  }

  Varying varying{in.full_key(key)};
  const bool grouped = given->entries() && !given->is_schedule() && !given->child("years") &&
                       !given->child("values");
  std::optional<Schedule> rest;
  if (fallback) rest = Schedule{*fallback};
  if (!grouped) rest = read_schedule(rules, key, *given, fallback);
  if (grouped) {
    for (const char* name : {"other", "all"}) {
      if (const Value* value = given->child(name)) {
        rest = read_schedule(rules, subkey(key, name), *value, fallback);
      }
    }
    for (const auto& [label, value] : *given->entries()) {
      if (label == "other" || label == "all") continue;
      varying.parts.push_back({label, vocabulary.group(in, subkey(key, label), label),
                               read_schedule(rules, subkey(key, label), value,
                                             rest ? std::optional(rest->before) : std::nullopt)});
    }
    order_by_breadth(in, key, varying.parts);
    // Nobody has the value of everyone else then, so it must not count as the highest.
    std::vector<Group> named;
    named.reserve(varying.parts.size());
    for (const Varying::Part& part : varying.parts) named.push_back(part.group);
    if (vocabulary.covered_by(named)) rest = varying.parts.back().schedule;
    if (!rest) in.refuse(key, "needs a value for `other`: the people in none of its groups");
  }
  varying.parts.push_back({.name = "other", .schedule = *rest});
  for (Varying::Part& part : varying.parts) part.now = part.schedule.at(start_year);
  return values.add(std::move(varying));
}

}  // namespace epitie
