#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// The outcomes of care, such as 95-95-95, whichever module provides it.
ModulePlan care_measures_plan();

}  // namespace epitie
