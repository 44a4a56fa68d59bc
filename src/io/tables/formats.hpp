#pragma once

#include <optional>
#include <string_view>

#include "io/tables/request.hpp"

namespace epitie::tables {

class Archive;

/// CSV, TSV and their relatives, in any encoding.
Table read_delimited(std::string_view bytes, const Request& request);

bool is_workbook(const Archive& archive, const Request& request);

/// One sheet of an .xlsx file.
Table read_workbook(const Archive& archive, const Request& request);

/// A Stata, SPSS or SAS file; nothing if the bytes are none of these.
std::optional<Table> read_stat_file(std::string_view bytes, const Request& request);

}  // namespace epitie::tables
