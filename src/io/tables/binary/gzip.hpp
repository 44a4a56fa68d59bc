#pragma once

#include "io/tables/request.hpp"

namespace epitie::tables {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// All members of a gzip file, end to end. Refuses one that is cut short, or past the limit.
std::string gunzipped(std::string_view bytes, const Request& request);

}  // namespace epitie::tables
