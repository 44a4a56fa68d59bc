#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// Discounted costs and DALYs; off unless the scenario has `[costs]`.
ModulePlan read_costs(const ModuleInputs& inputs);

}  // namespace epitie
