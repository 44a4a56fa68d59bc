#pragma once

#include <string>

#include "io/tables/table_reader.hpp"

namespace epitie {

/// Reads a table that a scenario names, so that `Header::scale` can be applied to any column:
/// under a header in per cent, "12" and "12%" are both 12.
Table read_named_table(const TableReader& reader, const std::string& path,
                       const ReadOptions& options);

/// The product, as exact as the digits that were written: 1.6 and 0.001 give 0.0016.
double rescaled(double number, double scale);

/// Whether a column is the row names that R or pandas write first, under no header.
bool is_row_names(const Table& table, const Column& column);

}  // namespace epitie
