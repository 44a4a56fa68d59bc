#pragma once

#include <string_view>
#include <vector>

#include "io/tables/request.hpp"

namespace epitie::scan {

/// What a dBase table says of its text.
struct StatedText {
  std::string_view cpg;             ///< the contents of the .cpg file
  unsigned char language = 0;       ///< the language driver's byte in the header
  std::vector<std::size_t> widths;  ///< of the fields, in bytes
};

/// Turns the names and cells of a dBase table to UTF-8. Goes by the option, then the text of the
/// .cpg file, then the language byte of the .dbf, and at last guesses, with a warning.
void decode_attributes(Table& table, const StatedText& stated, const tables::Request& request);

}  // namespace epitie::scan
