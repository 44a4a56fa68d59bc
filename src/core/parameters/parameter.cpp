#include "core/parameters/parameter.hpp"

#include <fmt/core.h>

#include <cmath>

namespace epitie {

bool Range::contains(double value) const {
  return std::isfinite(value) && (above_low ? value > low : value >= low) &&
         (below_high ? value < high : value <= high);
}

std::string Range::describe(Dimension dimension) const {
  const auto show = [&](double bound) {
    if (bound == 0 || dimension == Dimension::none) return fmt::format("{:.10g}", bound);
    if (dimension == Dimension::per_time) return fmt::format("{:g} / year", bound);
    return bound < 1 ? fmt::format("{:g} days", bound * days_per_year)
                     : fmt::format("{:g} years", bound);
  };
  const bool has_low = std::isfinite(low);
  const bool has_high = std::isfinite(high);
  if (has_low && has_high && !above_low && !below_high) {
    return fmt::format("from {} to {}", show(low), show(high));
  }
  std::string text;
  if (has_low) text = (above_low ? "above " : "at least ") + show(low);
  if (has_low && has_high) text += " and ";
  if (has_high) text += (below_high ? "below " : "at most ") + show(high);
  return text;
}

}  // namespace epitie
