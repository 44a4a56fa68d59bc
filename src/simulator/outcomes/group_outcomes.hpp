#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// Prevalence and incidence in the groups that `outcomes.groups` lists. Time at risk is exact. The
/// final incidence is that of the run's last whole year and any part after it.
ModulePlan read_group_outcomes(const ModuleInputs& inputs);

}  // namespace epitie
