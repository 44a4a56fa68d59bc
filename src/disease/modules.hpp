#pragma once

#include "disease/module.hpp"

namespace epitie {

// Each function declares and reads one module's keys. The module is in the file of the same name.

/// A fixed risk per act with optional recovery (SI or SIS), in place of HIV.
ModulePlan read_simple_infection(const ModuleInputs& inputs);

/// HIV as stages with a fixed risk per act, and a Weibull time to AIDS.
ModulePlan read_staged_course(const ModuleInputs& inputs);

/// The first infections. `section` is the table that holds their keys.
struct Seeding {
  VaryingId prevalence{};
  double time = 0;
};
Seeding read_seeding(const ParameterReader& section, const VaryingReader& varying, double years);
ModulePlan seeding_plan(const Seeding& seeding);
/// The same, but weighted by age if `hiv.seed_ages` is given.
ModulePlan read_seeding_by_age(const ModuleInputs& inputs, const Seeding& seeding);

/// Transmission over ties.
ModulePlan transmission_plan(double circumcision_efficacy);

/// Circumcision at entry, and campaigns among adults.
double read_circumcision_efficacy(const ParameterReader& in);
ModulePlan read_circumcision(const ModuleInputs& inputs);
ModulePlan read_adult_circumcision(const ModuleInputs& inputs);

enum class PrepProduct : std::size_t { oral, long_acting };
ModulePlan read_prep(const ModuleInputs& inputs, PrepProduct product);

/// ART up to a coverage.
ModulePlan read_art_coverage(const ModuleInputs& inputs);
/// Testing, starting ART, and dropping out, each at a rate.
ModulePlan read_cascade(const ModuleInputs& inputs);
/// The outcomes of care, such as 95-95-95, whichever module provides it.
ModulePlan care_measures_plan();

/// Adds known HIV status to the attributes that the network's terms can name.
std::size_t add_known_status(Vocabulary& vocabulary);
/// Keeps that attribute up to date, and applies serosorting and ART homophily.
ModulePlan read_partner_choice(const ModuleInputs& inputs, std::size_t status,
                               std::vector<Group>& network_groups);

/// Discounted costs and DALYs; off unless the scenario has `[costs]`.
ModulePlan read_costs(const ModuleInputs& inputs);

}  // namespace epitie
