#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// Transmission over ties.
ModulePlan transmission_plan(double circumcision_efficacy);

}  // namespace epitie
