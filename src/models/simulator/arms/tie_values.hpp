#pragma once

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// Adds the table `tie_values`, if a tie's duration, acts or condoms differ by group: the value
/// that each kind of tie gets, from each year in which any of them turns.
void add_tie_values(const Plan& plan, Results& results);

/// Warns if an alternative, by naming another group, moves some ties' value further than it moves
/// that of either end.
void warn_of_shifted_ties(const Plan& baseline, const Plan& alternative,
                          std::vector<std::string>& warnings);

}  // namespace epitie
