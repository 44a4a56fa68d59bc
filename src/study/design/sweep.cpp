#include <cmath>
#include <set>

#include "core/parameters/percentages.hpp"
#include "core/text.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "study/design/axes.hpp"

namespace epitie::study {
namespace {

/// `{ from, to, by }` or `{ from, to, count }`, in the unit of `from`.
struct Steps {
  Quantity from;
  double to = 0;
  double by = 0;
  double count = 0;
  bool logarithmic = false;

  /// Rounded, so that 0.1 + 2 x 0.1 is 0.3.
  double at(double index) const {
    if (index == 0) return from.amount;
    if (logarithmic) {
      const double exact = from.amount * std::pow(to / from.amount, index / (count - 1));
      return parse_number(fmt::format("{:.12g}", exact)).value_or(exact);
    }
    const double exact = from.amount + index * by;
    const double size = std::max({std::abs(from.amount), std::abs(to), 1e-200});
    const int decimals = std::max(0, 12 - static_cast<int>(std::floor(std::log10(size))));
    return parse_number(fmt::format("{:.{}f}", exact, decimals)).value_or(exact);
  }
};

Steps read_steps(const std::string& key, const Value& range) {
  constexpr std::string_view form = "should be a list, { from, to, by } or { from, to, count }";
  if (!range.entries()) refuse(key, range, form);
  expect_table(key, range, {"from", "to", "by", "count", "log"});
  const Value* from = range.child("from");
  const Value* count = range.child("count");
  if (!from || !range.child("to") || !range.child("by") == !count) refuse(key, range, form);

  Steps steps{.from = from->quantity().value_or(Quantity{})};
  const auto amount = [&](const std::string& name) {
    const std::optional<Quantity> given = range.child(name)->quantity();
    if (!given || !std::isfinite(given->amount) || given->dimension != steps.from.dimension) {
      refuse(key + "." + name, *range.child(name),
             "should be a number; either all of the range has units or none of it");
    }
    return amount_in(steps.from, *given);
  };
  steps.from.amount = amount("from");
  steps.to = amount("to");
  if (const Value* log = range.child("log")) {
    steps.logarithmic = *log == Value(true);
    if (!log->flag() ||
        (steps.logarithmic && (!count || steps.from.amount <= 0 || steps.to <= 0))) {
      refuse(key + ".log", *log, "should be true or false, and needs `count` and ends above 0");
    }
  }
  if (count != nullptr) {
    steps.count = count->number().value_or(0);
    if (steps.count < 2 || steps.count != std::floor(steps.count)) {
      refuse(key + ".count", *count, "should be a whole number, at least 2");
    }
    steps.by = (steps.to - steps.from.amount) / (steps.count - 1);
    return steps;
  }
  steps.by = amount("by");
  steps.count = std::floor((steps.to - steps.from.amount) / steps.by + 1e-9) + 1;
  if (steps.by == 0 || steps.count < 1) {
    refuse(key, range, "has no values: `by` should lead from `from` towards `to`");
  }
  return steps;
}

double count_values(const std::string& key, const Value& values) {
  if (!values.list()) return read_steps(key, values).count;
  if (values.list()->empty()) refuse(key, values, "is empty; it should list at least one value");
  return static_cast<double>(values.list()->size());
}

Value::List list_values(const std::string& key, const Value& values) {
  Value::List items;
  if (values.list()) {
    items = *values.list();
  } else {
    const Steps steps = read_steps(key, values);
    const bool in_percent = find_percentage(values) != nullptr;
    for (std::size_t i = 0; i < static_cast<std::size_t>(steps.count); ++i) {
      const double amount = steps.at(static_cast<double>(i));
      // They stay percentages, so that a key that takes none can refuse them.
      items.push_back(in_percent ? as_percentage(amount, steps.from.unit)
                                 : in_unit(steps.from, amount));
      items.back().source = values.source;
      items.back().line = values.line;
    }
  }
  std::set<Cell> seen;
  for (const Value& item : items) {
    if (!seen.insert(to_cell(item)).second) {
      refuse(key, values, fmt::format("has {} twice; values should differ", item.to_toml()));
    }
  }
  return items;
}

Value::Entries varied_keys(const std::optional<Value>& table) {
  return table ? by_full_key(*table) : Value::Entries{};
}

}  // namespace

double count_swept(const Settings& settings) {
  double count = 1;
  for (const auto& [key, values] : varied_keys(settings.one_way)) {
    count += count_values("one_way." + toml_key(key), values);
  }
  for (const auto& [key, values] : varied_keys(settings.sweep)) {
    count *= count_values("sweep." + toml_key(key), values);
  }
  return count;
}

std::vector<Axis> swept_axes(const Settings& settings) {
  std::vector<Axis> axes;
  for (const auto& [key, values] : varied_keys(settings.sweep)) {
    Axis& axis = axes.emplace_back(Axis{.columns = {key}});
    for (const Value& value : list_values("sweep." + toml_key(key), values)) {
      axis.levels.push_back({{to_cell(value)}, {{key, value}}});
    }
  }
  Axis one_way{.columns = {"varied", "value"}, .levels = {{.labels = {"baseline", missing}}}};
  for (const auto& [key, values] : varied_keys(settings.one_way)) {
    for (const Value& value : list_values("one_way." + toml_key(key), values)) {
      one_way.levels.push_back({{key, to_cell(value)}, {{key, value}}});
    }
  }
  if (one_way.levels.size() > 1) axes.push_back(std::move(one_way));
  return axes;
}

}  // namespace epitie::study
