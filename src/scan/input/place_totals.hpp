#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scan/places.hpp"

namespace epitie::scan {

/// The rows that are the sum of their place's other rows, as "15-49" is beside "15-24" and "25-49".
/// One may be so by chance, so there are none unless most places with several rows have one.
std::vector<std::size_t> totals_within_places(const std::vector<std::string>& ids,
                                              const std::vector<std::optional<Tally>>& tallies);

}  // namespace epitie::scan
