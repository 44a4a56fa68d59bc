#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// The first infections. `section` is the table that holds their keys.
struct Seeding {
  VaryingId prevalence{};
  double time = 0;
};
Seeding read_seeding(const ParameterReader& section, const VaryingReader& varying, double years);
ModulePlan seeding_plan(const Seeding& seeding);
/// The same, but weighted by age if `hiv.seed_ages` is given.
ModulePlan read_seeding_by_age(const ModuleInputs& inputs, const Seeding& seeding);

}  // namespace epitie
