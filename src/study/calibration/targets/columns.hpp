#pragma once

#include <vector>

#include "core/table.hpp"

namespace epitie::study {

/// Whether a column's name or cells suggest that it says what the values in these rows are about,
/// or how sure they are.
bool looks_meaningful(const Table& table, const Column& column, const Column& values,
                      const std::vector<std::size_t>& rows);

}  // namespace epitie::study
