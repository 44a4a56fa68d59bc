#pragma once

#include <string>
#include <string_view>

#include "core/table.hpp"

namespace epitie {

/// Spreadsheets say "Partner age" and R says "partner.age"; both give "partner_age".
std::string plain_name(std::string_view name);

/// The first column with this plain name, or null.
const Column* find_by_plain_name(const Table& table, std::string_view plain);

/// The table's file, for messages.
std::string name_of(const Table& table);

}  // namespace epitie
