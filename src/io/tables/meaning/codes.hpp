#pragma once

#include <string>
#include <vector>

#include "io/tables/table_reader.hpp"

/// What the user says that codes mean: "hiv, art: 1=yes, 2=no, 97-99=missing, 995=0".
namespace epitie {

/// The table with `options.codes` applied, and the columns of `options.as_labels` in words. A code
/// that means `missing` or a number is replaced, and those that mean a word become one code with
/// that label. Columns that the table lacks are passed over, as they may be another file's.
Table with_codes(Table table, const ReadOptions& options);

/// The columns to keep as text, since `codes` give a meaning to a word such as "none", which among
/// numbers would be missing.
std::vector<std::string> columns_with_worded_codes(const std::vector<std::string>& codes);

/// Whether `codes` name this column of the table.
bool has_codes(const std::vector<std::string>& codes, const Table& table, const Column& column);

/// A warning for each column that `codes` name and none of the tables has.
std::vector<std::string> unused_codes(const std::vector<std::string>& codes,
                                      const std::vector<const Table*>& tables);

/// Each code gives way to its label. Codes that share one stay apart: "other (6)", "other (96)".
Column in_words(const Column& column);

}  // namespace epitie
