#pragma once

#include <functional>
#include <vector>

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// Reads the keys of a module that is not built in.
using ModuleReader = std::function<ModulePlan(const ModuleInputs&)>;

/// Reads a scenario, and assembles the simulator from its modules.
Plan read_plan(const ParameterReader& in, Plan::Purpose purpose,
               const std::vector<ModuleReader>& extra);

}  // namespace epitie
