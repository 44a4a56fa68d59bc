#pragma once

#include <optional>
#include <string>

#include "population/varying.hpp"

namespace epitie {

/// Declares and reads parameters that may be schedules or differ by group:
///
///     coverage = 0.3
///     coverage = { male = 0.1, "female 15-24" = 0.6, other = 0.4 }
///     coverage = { years = [2027, 2030], values = [0.3, 0.8], shape = "ramp" }
///     coverage = { schedule = "coverage.csv" }
struct VaryingReader {
  const Vocabulary& vocabulary;
  VaryingValues& values;
  double start_year = 0;

  /// `absent` is the value of an optional key that has no default, such as infinity for no limit.
  VaryingId read(const ParameterReader& in, const Parameter& parameter,
                 Dimension dimension = Dimension::none,
                 std::optional<double> absent = std::nullopt) const;
  /// For a key that is set, and without which another varying value would apply.
  VaryingId read_over(const ParameterReader& in, const Parameter& parameter, Dimension dimension,
                      const Varying& under) const;
  /// One number or schedule, taken from inside a larger value.
  VaryingId read_ungrouped(const ParameterReader& in, const std::string& key, const Value& value,
                           Dimension dimension, Range range) const;
  VaryingId constant(const std::string& key, double value) const;
};

/// `key.name`, with the name quoted if it needs to be.
std::string subkey(std::string_view key, std::string_view name);

}  // namespace epitie
