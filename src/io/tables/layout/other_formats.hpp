#pragma once

#include "io/tables/request.hpp"

namespace epitie::tables {

/// Refuses, by its name, a format that is not delimited text and that its first bytes give away.
void refuse_other_format(std::string_view bytes, const Request& request);

/// Refuses decoded text that is HTML, XML or JSON.
void refuse_markup(std::string_view text, const Request& request);

}  // namespace epitie::tables
