#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/table.hpp"

namespace epitie {

/// How to read a date such as 01/02/2024.
enum class DateOrder { unknown, day_first, month_first };

/// Days since 1970-01-01, from 2024-02-01, 20240201, 1.2.2024, 1 Feb 2024, 01feb2024, Feb 1, 2024
/// or, given its order, 01/02/2024. A time of day is ignored, and a month alone means its 15th.
/// Two-digit years run from 1969 to 2068, as in POSIX.
std::optional<double> parse_date(std::string_view text, DateOrder order);

/// A column of dates. With an unknown order, the column must show which it is, as 25/12/2024 does.
std::vector<double> read_dates(const Table& table, std::string_view column,
                               DateOrder order = DateOrder::unknown);

/// Such as "2024-02-01"; empty outside the years 1 to 9999.
std::string iso_date(double days);

}  // namespace epitie
