#pragma once

#include <string>
#include <vector>

#include "core/table.hpp"

namespace epitie::study {

/// A column of a file of targets, and the field that it gives.
struct FieldColumn {
  std::string field;
  const Column* column = nullptr;
};

/// The columns that have a field's own name, or "age" or "se". A later one overrides an earlier.
std::vector<FieldColumn> named_columns(const Table& table);
/// For the fields that those leave open, the columns with another usual name, such as "gender",
/// "Age group" or, beside the `values` "prevalence", "prevalence_lower".
std::vector<FieldColumn> synonym_columns(const Table& table, const Column& values);

/// Whether a column's name or cells suggest that it says what the values in these rows are about,
/// or how sure they are.
bool looks_meaningful(const Table& table, const Column& column, const Column& values,
                      const std::vector<std::size_t>& rows);

}  // namespace epitie::study
