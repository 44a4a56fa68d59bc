#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// A fixed risk per act with optional recovery (SI or SIS), in place of HIV.
ModulePlan read_simple_infection(const ModuleInputs& inputs);

/// HIV as stages with a fixed risk per act, and a Weibull time to AIDS.
ModulePlan read_staged_course(const ModuleInputs& inputs);

}  // namespace epitie
