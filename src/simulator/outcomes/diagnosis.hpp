#pragma once

#include <array>
#include <span>

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// What `epitie diagnose` adds to the targets: degrees, components, lifetime partners and reach.
ModulePlan diagnosis_plan(const Plan& plan);

/// People seen in a run's snapshots of the network.
struct Snapshots {
  static constexpr std::size_t degree_rows = 7;  ///< the last takes in all higher degrees
  static constexpr std::array<std::size_t, 10> component_rows{1, 2, 3, 4, 5, 6, 11, 21, 101, 1001};

  std::array<std::array<double, degree_rows>, 2> degrees{};  ///< women, men
  std::array<double, component_rows.size()> components{};    ///< by the least size of each row
};
inline constexpr Working<Snapshots> network_snapshots{"snapshots"};

/// Adds the tables `degrees` and `components`.
void conclude_diagnosis(std::span<const Run> runs, Results& results);
/// As release 0.1.0 had it.
inline void conclude_diagnosis(std::span<const Run> runs, std::size_t /*offset*/,
                               Results& results) {
  conclude_diagnosis(runs, results);
}

}  // namespace epitie
