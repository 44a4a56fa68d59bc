#pragma once

#include "io/tables/table_reader.hpp"

namespace epitie {

/// Removes the rows that are totals of others, as the reader does for a file, unless
/// `options.keep_totals`. `options.warnings` gets which they were, and which rows stayed in doubt.
/// The rows that are left keep their old numbers, in `table.lines`.
void drop_totals(Table& table, const ReadOptions& options);

}  // namespace epitie
