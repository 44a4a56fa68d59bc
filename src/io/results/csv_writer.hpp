#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "core/table.hpp"

namespace epitie {

/// RFC 4180 CSV with "\n" line ends. Numbers take their shortest exact form, and a missing value is
/// an empty cell. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string to_csv(const Table& table);
/// The same text in pieces, for a table too large to copy.
void write_csv(const Table& table, bool header, const std::function<void(std::string_view)>& sink);

}  // namespace epitie
