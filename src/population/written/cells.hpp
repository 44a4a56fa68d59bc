#pragma once

#include <vector>

#include "population/varying.hpp"

namespace epitie {

inline constexpr std::size_t max_cells = 1000;

/// The groups and all their overlaps, narrower ones first. So the first that contains a person lies
/// in just the groups that they are in. It stops adding overlaps once it is past `max_cells`.
std::vector<NamedGroup> cells_of(std::vector<NamedGroup> groups);

/// Ends the parts with that of everyone else. If that is nobody, it takes the value of the last
/// group, so as not to count as the highest.
void add_everyone_else(const Vocabulary& vocabulary, Varying::Part rest,
                       std::vector<Varying::Part>& parts);

/// The same values in these cells, which must divide people at least as finely as its parts do.
std::vector<Varying::Part> parts_by(const Varying& varying, const std::vector<NamedGroup>& cells,
                                    const Vocabulary& vocabulary);

}  // namespace epitie
