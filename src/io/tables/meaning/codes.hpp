#pragma once

#include "io/tables/table_reader.hpp"

namespace epitie {

/// The table with `options.codes` applied, and the columns of `options.as_labels` in words.
Table with_codes(Table table, const ReadOptions& options);

/// Gives each code way to its label. Codes that share one stay apart, as "other (6)", "other (96)".
Column in_words(const Column& column);

}  // namespace epitie
