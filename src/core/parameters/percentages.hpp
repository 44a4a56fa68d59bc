#pragma once

#include <string>
#include <string_view>

#include "core/parameters/parameter.hpp"

namespace epitie {

/// Whether it is written as "12%" or "3% / year".
bool is_percentage(const Value& value);
/// The first percentage in a value, its list, its groups or its schedule; null if there is none.
const Value* find_percentage(const Value& value);
/// 0.12 as "12%", with `unit` after it.
std::string as_percentage(double share, std::string_view unit = "");

/// Whether a key can be written as a percentage: it is a share, a rate or a multiplier.
bool takes_percentage(std::string_view key, ParameterType type, Range range, std::string_view unit);
/// What is said of a percentage for any other key or option.
inline constexpr std::string_view is_no_share =
    "is not a share, so it cannot be a percentage; give a plain number";

/// The end of a message that refuses `amount` as a share, such as
/// `; if 12% is meant, write 0.12 or "12%"`. It is empty unless a hundredth of it would do.
/// `unit` is that of a rate, such as "/ year".
std::string percent_hint(double amount, Range range = probability, std::string_view unit = "");

}  // namespace epitie
