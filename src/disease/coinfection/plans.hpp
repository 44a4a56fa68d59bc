#pragma once

#include "disease/coinfection/spec.hpp"

namespace epitie {

/// The course, spread, treatment and cofactors of the co-infections; none if there are none.
std::vector<ModulePlan> read_coinfection_modules(const ModuleInputs& inputs,
                                                 const CoinfectionSpecs& specs);

/// Men's contacts with an outside pool of sex workers; off without `[commercial_sex]`.
ModulePlan read_commercial_sex(const ModuleInputs& inputs, const CoinfectionSpecs& specs);

}  // namespace epitie
