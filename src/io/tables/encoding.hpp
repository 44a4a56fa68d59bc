#pragma once

#include <string>
#include <string_view>

#include "io/tables/request.hpp"

namespace epitie::tables {

struct Decoded {
  std::string text;      ///< UTF-8, with no byte-order mark
  bool assumed = false;  ///< nothing in the file said which code page it is in
};

/// Goes by the byte-order mark, then the option, then the bytes. Binary data is refused.
Decoded decode(std::string_view bytes, const Request& request);

/// Decodes the cells of a format that does not state its encoding, such as Stata's before release
/// 14. Goes by the option, then by each column's bytes, and warns if it assumed a code page.
void decode_cells(Table& table, const Request& request);

/// Says that the code page was assumed, if any text in the table depends on it.
void report_assumed_encoding(const Table& table, const Request& request);

}  // namespace epitie::tables
