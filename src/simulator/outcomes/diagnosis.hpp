#pragma once

#include <span>

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// What `epitie diagnose` adds to the targets: degrees, components, lifetime partners and reach.
ModulePlan diagnosis_plan(const Plan& plan);

/// Adds the tables `degrees` and `components`, from the numbers that start at `offset` in each
/// run's `working`.
void conclude_diagnosis(std::span<const Run> runs, std::size_t offset, Results& results);

}  // namespace epitie
