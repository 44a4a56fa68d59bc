#pragma once

#include "io/tables/layout/heading.hpp"

namespace epitie::tables {

/// The row at which the World Bank's DataBank closes its table, or else the number of rows.
/// Whole tables of metadata may follow it.
std::size_t declared_end(const Grid& grid);

/// Past the last row of data: sources, footnotes and definitions may stand between it and `end`.
std::size_t data_end(const Grid& grid, const Heading& heading, std::size_t end);

/// Whether these rows are what a known publisher puts around every download, which needs no
/// warning.
bool is_publishers_text(const Grid& grid, std::size_t first, std::size_t end);

}  // namespace epitie::tables
