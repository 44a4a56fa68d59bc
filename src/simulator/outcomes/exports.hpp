#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// The optional tables `ties`, `people` and `transmissions`: a run's whole history.
ModulePlan read_exports(const ModuleInputs& inputs);

}  // namespace epitie
