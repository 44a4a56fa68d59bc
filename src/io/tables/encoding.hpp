#pragma once

#include <string>
#include <string_view>

#include "io/tables/request.hpp"

namespace epitie::tables {

bool is_ascii(std::string_view bytes);

struct Decoded {
  std::string text;      ///< UTF-8, with no byte-order mark
  bool assumed = false;  ///< nothing in the file said which code page it is in
};

/// Goes by the byte-order mark, then the option, then the bytes. Binary data is refused.
Decoded decode(std::string_view bytes, const Request& request);

/// Decodes the cells of a format that does not state its encoding, such as Stata's before release
/// 14. Goes by the option, then by each column's bytes, and warns if it assumed a code page.
void decode_cells(Table& table, const Request& request);

/// Decodes a text from `encoding`, or if that is empty, from Windows-1252 unless it is UTF-8. Never
/// refuses. True if it assumed the code page.
bool mend_text(std::string& text, const std::string& encoding);

/// `mend_text` for a format that states its encoding, but may have stray bytes in another, with a
/// warning if a name, a cell or a label that is used has one.
void mend_cells(Table& table, const std::string& encoding, const Request& request);

/// Says that `example` was read as Windows-1252.
void warn_of_code_page(std::string_view example, const Request& request);

/// Says that the code page was assumed, if any text in the table depends on it.
void report_assumed_encoding(const Table& table, const Request& request);

}  // namespace epitie::tables
