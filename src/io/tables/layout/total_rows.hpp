#pragma once

#include "io/tables/column_types.hpp"

namespace epitie::tables {

/// Adds the rows of totals to `body.skipped`, with a warning, and warns of those left in doubt.
void skip_totals(const Grid& grid, const std::vector<std::string>& names, Body& body,
                 const Request& request);

/// Such as "lines 2, 5 and 9", for `noun` "line"; a long list is cut short.
std::string places_named(std::string_view noun, const std::vector<std::size_t>& numbers);

}  // namespace epitie::tables
