#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

double read_circumcision_efficacy(const ParameterReader& in);
/// Circumcision at the start and at entry.
ModulePlan read_circumcision(const ModuleInputs& inputs);
/// Campaigns among adults.
ModulePlan read_adult_circumcision(const ModuleInputs& inputs);

}  // namespace epitie
