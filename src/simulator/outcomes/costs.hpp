#pragma once

#include "core/burden.hpp"
#include "simulator/engine/module.hpp"

namespace epitie {

/// Discounted costs and DALYs; off unless the scenario has `[costs]`.
ModulePlan read_costs(const ModuleInputs& inputs);
/// Empty unless this is that module, and it is on.
std::optional<CostBasis> cost_basis(const ModulePlan& module);

}  // namespace epitie
