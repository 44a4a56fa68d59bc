#pragma once

#include <string_view>
#include <vector>

namespace epitie::tables {

/// A cell of a sheet as its XML has it.
struct StoredCell {
  std::string_view type;
  std::string_view value;
  std::size_t style = 0;
  std::size_t column = 0;  ///< counting from 1; 0 if the cell does not say
};

struct StoredRow {
  std::size_t line = 0;  ///< 0 if the row does not say
  std::vector<StoredCell> cells;
};

/// Takes a row off the front of `xml` if it has only plain values, as nearly all rows do. This is
/// several times faster than the XML parser, to which it leaves any other row, and any fault.
bool take_plain_row(std::string_view& xml, StoredRow& row);

/// The column of a reference such as "AB12", counting from 1; 0 if there is none.
std::size_t column_number(std::string_view reference);

}  // namespace epitie::tables
