#pragma once

#include "simulator/coinfections/spec.hpp"

namespace epitie {

/// Each co-infection's prevalence: in all, by sex, in `outcomes.groups` and by stage. They come
/// from a count of everyone at each year's end, and at the end of the run.
ModulePlan read_coinfection_outcomes(const ModuleInputs& inputs, const CoinfectionSpecs& specs);

}  // namespace epitie
