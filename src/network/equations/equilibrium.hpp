#pragma once

#include <optional>
#include <vector>

#include "network/equations/matrix.hpp"
#include "network/equations/types.hpp"
#include "network/fit/feasibility.hpp"

namespace epitie {

/// A block's stationary network, by the equations of `Cavity`.
struct Equilibrium {
  std::vector<double> coefficients;  ///< by statistic
  Types types;
  Matrix chances;            ///< by type, of each of its stratum's kinds
  Matrix log_demands;        ///< by type and layer
  std::vector<Matrix> ties;  ///< by layer, type and type; twice those within a type

  std::vector<double> bases;  ///< by goal
  Matrix response;            ///< of each goal's count, less its target, to each one's coefficient
  bool is_stable = true;
  /// Whether the population or a group is so small that the statistics may be off by over 1%.
  bool is_doubtful = false;
};

/// Solves for the goals' coefficients; the others stay as in `coefficients`. It gives nothing if
/// it finds no solution, which does not prove that there is none.
std::optional<Equilibrium> solve_equilibrium(const Structure& block, const Types& types,
                                             const std::vector<Goal>& goals,
                                             std::vector<double> coefficients);

/// A numeric term can repeat others in ways that the linear program does not see.
void refuse_repeated_numbers(const Structure& block, const Types& types,
                             const std::vector<Goal>& goals);

}  // namespace epitie
