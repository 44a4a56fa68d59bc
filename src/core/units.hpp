#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace epitie {

inline constexpr double days_per_year = 365;

struct Duration {
  double years = 0;

  static constexpr Duration from_days(double days) { return {days / days_per_year}; }
  constexpr double days() const { return years * days_per_year; }
  bool operator==(const Duration&) const = default;
};

struct Rate {
  double per_year = 0;

  bool operator==(const Rate&) const = default;
};

constexpr double operator*(Rate rate, Duration time) { return rate.per_year * time.years; }

enum class Dimension { none, time, per_time };

/// A number as written in a file: "1124 days", "0.03 / year" or plain. A month is 1/12 of a year.
struct Quantity {
  double amount = 0;
  Dimension dimension = Dimension::none;
  double unit_days = 1;
  std::string unit;  ///< as written, such as "days" or "/ year"

  /// In years, per year, or as it is.
  double standard() const;
  /// The same unit with another amount, as text that `parse_quantity` reads back exactly.
  std::string with_amount(double other) const;
};

std::optional<Quantity> parse_quantity(std::string_view text);

}  // namespace epitie
