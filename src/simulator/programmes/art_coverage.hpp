#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// ART up to a coverage.
ModulePlan read_art_coverage(const ModuleInputs& inputs);

}  // namespace epitie
