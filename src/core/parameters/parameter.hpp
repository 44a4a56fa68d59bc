#pragma once

#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/value.hpp"

namespace epitie {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Accepted values: in years for a duration, and per year for a rate.
struct Range {
  double low = -infinity;
  double high = infinity;
  bool above_low = false;   ///< `low` itself is refused
  bool below_high = false;  ///< `high` itself is refused

  bool contains(double value) const;
  /// Such as "from 0 to 1"; empty when any number will do.
  std::string describe(Dimension dimension = Dimension::none) const;
};

inline constexpr Range probability{0, 1};
inline constexpr Range non_negative{0, infinity};
inline constexpr Range positive{0, infinity, true};

/// The one declaration of a parameter. Everything else about it derives from this.
struct Parameter {
  std::string_view key;
  std::optional<Value> fallback;  ///< the default, written as in a file
  Range range;
  std::string_view unit;  ///< of a plain number; durations and rates carry their own
  std::string_view help;
  std::string_view source;  ///< where the default was published
  bool primary = false;     ///< among the few that the explorer shows first
};

enum class ParameterType { number, whole, duration, rate, flag, choice, text, file, list, table };

/// A row of the parameter table.
struct ParameterInfo {
  std::string key;  ///< in full, with `<name>` for a part that the user names
  ParameterType type = ParameterType::number;
  std::optional<Value> fallback;
  Range range;
  std::string unit;
  std::string help;
  std::string source;
  std::vector<std::string> choices;
  bool primary = false;
  bool varies = false;  ///< may be a schedule, or differ by group
};

}  // namespace epitie
