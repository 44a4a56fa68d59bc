#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// Testing, starting ART, and dropping out, each at a rate.
ModulePlan read_cascade(const ModuleInputs& inputs);

}  // namespace epitie
