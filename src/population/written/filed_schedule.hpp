#pragma once

#include <optional>
#include <string>

#include "population/written/written.hpp"

namespace epitie {

/// A schedule's `scale`: a plain number, or one with the unit that the values lack.
std::optional<Quantity> read_scale(const ValueRules& rules, const std::string& key,
                                   const Value& schedule);

/// One of a schedule's values, checked. `factor` multiplies it, and `scale` may lend it a unit.
double scaled_value(const ValueRules& rules, const std::string& key, const Value& value,
                    double factor, const std::optional<Quantity>& scale);

/// Fills in the years and values of a schedule that names a file. Its shape must be set.
void read_filed_points(const ValueRules& rules, const std::string& key, const Value& value,
                       Schedule& schedule);

}  // namespace epitie
