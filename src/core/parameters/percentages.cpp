#include "core/parameters/percentages.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace epitie {

bool is_percentage(const Value& value) {
  return value.text() && value.text()->find('%') != std::string::npos && value.quantity();
}

const Value* find_percentage(const Value& value) {
  if (value.list()) {
    for (const Value& item : *value.list()) {
      if (const Value* found = find_percentage(item)) return found;
    }
  } else if (value.entries()) {
    const bool is_schedule = value.is_schedule();
    for (const auto& [name, inner] : *value.entries()) {
      if (is_schedule && name != "values" && name != "before") continue;
      if (const Value* found = find_percentage(inner)) return found;
    }
  }
  return is_percentage(value) ? &value : nullptr;
}

std::string as_percentage(double share, std::string_view unit) {
  return fmt::format("{:.15g}%{}{}", 100 * share, unit.empty() ? "" : " ", unit);
}

bool takes_percentage(std::string_view key, ParameterType type, Range range,
                      std::string_view unit) {
  if (type == ParameterType::whole || type == ParameterType::duration) return false;
  // The reader of a table checks its numbers, and a list with no range holds names.
  if (type != ParameterType::number && type != ParameterType::list) return true;
  if (type == ParameterType::list && range.low == -infinity) return true;
  if (range.low < -1) return false;
  if (range.high <= 1) return true;
  constexpr std::array multipliers{"scale", "factor",         "ratio",
                                   "rise",  "infectiousness", "susceptibility"};
  return unit.empty() &&
         std::ranges::any_of(multipliers, [&](const char* end) { return key.ends_with(end); });
}

std::string percent_hint(double amount, Range range, std::string_view unit) {
  const double share = amount / 100;
  // Rates of up to 10 a year, such as that of entry, are also spoken of in per cent.
  if (range.high > (unit.empty() ? 1 : 10) || amount < 1 || range.contains(amount) ||
      !range.contains(share) || share > 1) {
    return "";
  }
  if (!unit.empty()) return fmt::format("; if {0:g}% is meant, write \"{0:g}% {1}\"", amount, unit);
  return fmt::format("; if {0:g}% is meant, write {1:g} or \"{0:g}%\"", amount, share);
}

}  // namespace epitie
