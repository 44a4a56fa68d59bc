#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// Never undone: the bounds on a man's risk rely on that.
inline const Flag circumcised_flag("circumcised", Flag::Kind::of_person, Flag::Setter::owner);
/// Those that campaigns have done since the start.
inline const Tally adult_circumcisions_tally("adult_circumcisions");

/// Throws for a woman.
void circumcise(World& world, PersonId person);

double read_circumcision_efficacy(const ParameterReader& in);
/// Circumcision at the start and at entry.
ModulePlan read_circumcision(const ModuleInputs& inputs);
/// Campaigns among adults.
ModulePlan read_adult_circumcision(const ModuleInputs& inputs);

}  // namespace epitie
