#pragma once

#include "disease/module.hpp"

namespace epitie {

/// Prevalence and incidence in the groups that `outcomes.groups` lists. They come from a yearly
/// count of everyone, so the outcome is that of the run's last year.
ModulePlan read_group_outcomes(const ModuleInputs& inputs);

}  // namespace epitie
