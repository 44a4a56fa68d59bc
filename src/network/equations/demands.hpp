#pragma once

#include <vector>

#include "network/equations/formation.hpp"

namespace epitie {

/// What is wanted of new ties, for one statistic.
struct Demand {
  std::size_t place = 0;
  /// What they add to its count in a year; or if its base is ties, their own mean.
  double value = 0;
  Range bounds;  ///< on its coefficient
};

struct Met {
  std::vector<double> flows;
  bool fully = false;
};

/// Moves the demands' coefficients until they are met, or as nearly as their bounds allow, by
/// Newton's method. `formation` must be at `coefficients`. It returns the flows then, and leaves
/// `formation` within a step of `tolerance` of them; a tolerance of 0 solves to rounding error.
///
/// Rates of contact that fix the same total, such as workers' and clients', meet at the geometric
/// mean of what they ask.
Met meet_demands(Formation& formation, std::vector<Demand> demands,
                 std::vector<double>& coefficients, double tolerance);

}  // namespace epitie
