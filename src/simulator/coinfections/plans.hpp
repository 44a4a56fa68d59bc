#pragma once

#include "simulator/coinfections/spec.hpp"

namespace epitie {

/// The course, spread, treatment and cofactors of the co-infections; none if there are none.
std::vector<ModulePlan> read_coinfection_modules(const ModuleInputs& inputs,
                                                 const CoinfectionSpecs& specs);

}  // namespace epitie
