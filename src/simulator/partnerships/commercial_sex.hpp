#pragma once

#include "simulator/coinfections/spec.hpp"

namespace epitie {

/// Men's contacts with an outside pool of sex workers; off without `[commercial_sex]`.
ModulePlan read_commercial_sex(const ModuleInputs& inputs, const CoinfectionSpecs& specs);

}  // namespace epitie
