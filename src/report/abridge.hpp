#pragma once

#include <optional>
#include <string>

#include "core/results.hpp"

namespace epitie::report {

/// At about 7 bytes a cell, a table adds under 2 MB to a page.
inline constexpr std::size_t max_cells = 250'000;

/// The table as a page carries it: whole if it fits; or else only its headline outcomes, and then
/// only some years, samples or draws. Empty if it is still too large, or is the runs of a plain
/// sweep.
std::optional<Table> abridged(const Results& results, const std::string& name);

}  // namespace epitie::report
