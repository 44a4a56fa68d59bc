#pragma once

#include <string>

#include "core/parameters/value.hpp"
#include "core/table.hpp"

namespace epitie::study {

/// How a value stands in a result file: a number, or its text with its unit. "12%" is 0.12.
Cell to_cell(const Value& value);
std::string cell_text(const Cell& cell);
/// A cell of a user's table as a value that knows its file and line.
Value cell_value(const Table& table, const Column& column, std::size_t row);
/// `amount` in the unit of `like`.
Value in_unit(const Quantity& like, double amount);
/// The amount of `quantity` in the unit of `like`.
double amount_in(const Quantity& like, const Quantity& quantity);

}  // namespace epitie::study
