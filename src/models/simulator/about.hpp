#pragma once

#include <span>
#include <string>

#include "simulator/trial/trial_design.hpp"

namespace epitie {

/// Such as "120 days", "100 weeks" or "2.5 years".
std::string spell_duration(double years);
/// Such as "18-54", in completed years, as the labels of groups are.
std::string spell_ages(AgeSpan ages);

/// A sentence that says which people, ages and period the runs are of. Its clauses are between
/// semicolons, so that a study can show those that differ between its scenarios.
std::string about_runs(const Plan& plan, std::span<const Run> runs,
                       const TrialDesign* trial = nullptr);

}  // namespace epitie
