#pragma once

#include "simulator/trial/trial_design.hpp"

namespace epitie {

/// Warns of each label that promises more than the plan simulates: ages or a sex that nobody has,
/// a period longer than the run, and data used far outside their years.
void check_labels(const ParameterReader& in, const Plan& plan, const TrialDesign* trial = nullptr);

}  // namespace epitie
