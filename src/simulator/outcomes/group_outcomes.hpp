#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// Prevalence and incidence in the groups that `outcomes.groups` lists. They come from a yearly
/// count of everyone, so the outcome is that of the run's last whole year and any part after it.
ModulePlan read_group_outcomes(const ModuleInputs& inputs);

}  // namespace epitie
