#pragma once

#include "simulator/coinfections/spec.hpp"

namespace epitie {

/// The table `ages`, if `outcomes.age_bands` asks for it: people, their ties and their infections
/// at the end of the run, by sex and age band.
ModulePlan read_age_profile(const ModuleInputs& inputs, const CoinfectionSpecs& specs);

}  // namespace epitie
