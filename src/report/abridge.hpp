#pragma once

#include <optional>
#include <string>

#include "core/results.hpp"

namespace epitie::report {

/// At about 7 bytes a cell, a table adds at most 1.5 MB to a page.
inline constexpr std::size_t max_cells = 200'000;

/// The table as a page carries it: whole if it fits; or else only its headline outcomes, and then
/// only some years or samples. Empty if it is still too large.
std::optional<Table> abridged(const Results& results, const std::string& name);

}  // namespace epitie::report
