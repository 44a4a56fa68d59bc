#include "core/units.hpp"

#include <fmt/core.h>

#include "core/text.hpp"

namespace epitie {
namespace {

std::optional<double> days_in_unit(std::string_view unit) {
  if (unit.ends_with('s')) unit.remove_suffix(1);
  if (unit == "day") return 1;
  if (unit == "week") return 7;
  if (unit == "month") return days_per_year / 12;
  if (unit == "year") return days_per_year;
  return std::nullopt;
}

/// What follows a per cent sign at the start. French sets the sign off by a space that cannot
/// break.
std::optional<std::string_view> after_percent_sign(std::string_view text) {
  for (const std::string_view space : {"\u00A0", "\u202F"}) {
    if (text.starts_with(space)) text.remove_prefix(space.size());
  }
  text = trim(text);
  return text.starts_with('%') ? std::optional(text.substr(1)) : std::nullopt;
}

}  // namespace

double Quantity::standard() const {
  if (dimension == Dimension::none || unit_days == days_per_year) return amount;
  return dimension == Dimension::time ? amount * unit_days / days_per_year
                                      : amount * days_per_year / unit_days;
}

std::string Quantity::with_amount(double other) const {
  return unit.empty() ? fmt::format("{}", other) : fmt::format("{} {}", other, unit);
}

std::optional<Quantity> parse_quantity(std::string_view text) {
  text = trim(text);
  const std::size_t end = text.find_first_not_of("0123456789+-.eE");
  std::optional<double> amount = parse_number(text.substr(0, end));
  if (!amount) return std::nullopt;
  if (end == std::string_view::npos) return Quantity{.amount = *amount};

  const std::optional<std::string_view> after_percent = after_percent_sign(text.substr(end));
  if (after_percent) {
    // Moving the point gives exactly the number that "0.07" does, which dividing 7 need not.
    amount = parse_number(std::string(text.substr(0, end)) + "e-2").value_or(*amount / 100);
    if (after_percent->empty()) return Quantity{.amount = *amount};
  }
  const std::string unit = lower(trim(after_percent.value_or(text.substr(end))));
  const std::size_t prefix = unit.starts_with('/') ? 1 : unit.starts_with("per ") ? 4 : 0;
  const std::optional<double> days = days_in_unit(trim(std::string_view(unit).substr(prefix)));
  if (!days || (after_percent && prefix == 0)) return std::nullopt;
  return Quantity{*amount, prefix > 0 ? Dimension::per_time : Dimension::time, *days, unit};
}

}  // namespace epitie
