#pragma once

#include <optional>
#include <string_view>

namespace epitie::tables {

/// Without the spaces at its ends, no-break and zero-width ones included.
std::string_view trim_cell(std::string_view cell);

/// Whether the cell starts with `start`, which is in lower case, in any case of its ASCII letters.
inline bool opens_with(std::string_view cell, std::string_view start) {
  if (cell.size() < start.size()) return false;
  for (std::size_t i = 0; i < start.size(); ++i) {
    if ((cell[i] >= 'A' && cell[i] <= 'Z' ? cell[i] + ('a' - 'A') : cell[i]) != start[i])
      return false;
  }
  return true;
}

/// Starts with a letter, and is no mark for a missing number.
bool is_word(std::string_view cell);
/// Four digits, from 1800 to 2299.
bool is_year(std::string_view cell);

/// Empty, or a program's mark for a missing value, such as NA, #N/A or Stata's dot.
bool is_missing_mark(std::string_view cell);
/// As `is_missing_mark`, and also what people type among numbers, such as "-" or "unknown".
bool is_missing_number(std::string_view cell);

/// The number that a trimmed cell holds if `decimal` is its decimal mark. Thousands may be grouped
/// in threes, and "12%" is 0.12.
std::optional<double> cell_number(std::string_view cell, char decimal);

/// A number under either decimal mark.
bool looks_numeric(std::string_view cell);

}  // namespace epitie::tables
