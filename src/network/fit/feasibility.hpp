#pragma once

#include <string>
#include <vector>

#include "network/structure.hpp"

namespace epitie {

/// A statistic whose coefficient is to be fitted, and its target.
struct Goal {
  std::size_t statistic = 0;
  double target = 0;
  std::string key;
};

struct Feasible {
  /// `Structure::allowed`, less what the targets rule out: a target at its bound is a constraint.
  std::vector<std::uint8_t> allowed;
  /// The goals that still need a coefficient, given those constraints.
  std::vector<Goal> goals;
};

/// Refuses targets that contradict or repeat each other, or that only a network whose ties never
/// end could meet. The message names them, and the bound that is broken.
Feasible check_goals(const Structure& structure, const People& people,
                     const std::vector<Goal>& goals);

/// A slower, sharper test of the targets of numeric terms. It only ever refuses.
void check_numeric_goals(const Structure& structure, const People& people,
                         const std::vector<Goal>& goals);

/// The refusal of targets of which one follows from the others.
[[noreturn]] void refuse_as_redundant(const std::vector<Goal>& goals);

/// Such as "network.main.mean_degree = 0.9, network.main.concurrency = 0.1".
std::string list_goals(const std::vector<Goal>& goals);

}  // namespace epitie
