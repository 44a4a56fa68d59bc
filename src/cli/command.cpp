#include "cli/command.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/parameters/percentages.hpp"
#include "core/text.hpp"

namespace epitie::cli {

#define EPITIE_ENTRY(name) Command name##_command();
#include "commands.inc"
#undef EPITIE_ENTRY

std::vector<Command> all_commands() {
  return {
#define EPITIE_ENTRY(name) name##_command(),
#include "commands.inc"
#undef EPITIE_ENTRY
  };
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? given.at(name) : std::vector<std::string>{};
}

std::optional<std::string> Arguments::text(const std::string& name) const {
  return has(name) ? std::optional(given.at(name).back()) : std::nullopt;
}

std::optional<double> Arguments::number(const std::string& name, Range range) const {
  if (!has(name)) return std::nullopt;
  const std::string written = given.at(name).back();
  std::optional<double> value = parse_number(written);
  const std::optional<Quantity> quantity = parse_quantity(written);
  const bool in_percent = is_percentage(written) && quantity->dimension == Dimension::none;
  if (in_percent && name.ends_with("percentile")) {
    value = parse_number(written.substr(0, written.find('%')));
  } else if (in_percent) {
    if (range.high > 1) throw InputError("{} {} {}", name, written, is_no_share);
    value = quantity->amount;
  }
  if (!value || !range.contains(*value)) {
    throw InputError("{} {} should be a number {}{}", name, written, range.describe(),
                     value && !in_percent ? percent_hint(*value, range) : "");
  }
  return value;
}

std::optional<std::int64_t> Arguments::whole(const std::string& name, Range range) const {
  const std::optional<double> value = number(name, range);
  if (!value) return std::nullopt;
  if (*value != std::floor(*value) || std::abs(*value) > 9e15) {
    throw InputError("{} {} should be a whole number of at most 15 digits", name, *text(name));
  }
  return std::llround(*value);
}

}  // namespace epitie::cli
