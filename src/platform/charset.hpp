#pragma once

#include <string>
#include <string_view>

namespace epitie {

/// Stops at the first byte that does not belong to the encoding, with `whole` false.
struct Converted {
  std::string text;
  bool whole = true;
};

/// An encoding that the system lacks is an InputError.
Converted convert_to_utf8(std::string_view bytes, const std::string& encoding);

}  // namespace epitie
