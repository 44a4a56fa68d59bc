#pragma once

#include <optional>

#include "simulator/coinfections/spec.hpp"
#include "simulator/engine/run/plan.hpp"
#include "simulator/trial/trial_design.hpp"

// Whether a key acts depends on other modules' keys, so it is worked out here, once all are read.
// `tests/models/requests/every_key_test.cpp` finds any key that is idle and not reported.

namespace epitie {

/// Tells the reader of each key that has no effect in this scenario.
void note_idle_keys(const ParameterReader& in, const Plan& plan,
                    const std::optional<TrialDesign>& trial);
/// The same for co-infections, and warns of any that is counted twice.
void note_coinfection_keys(const ParameterReader& in, const Plan& plan,
                           const CoinfectionSpecs& specs);

/// Warns if an alternative changes a programme that has no price.
void warn_of_missing_prices(const Plan& alternative, const std::vector<std::string>& changed_keys,
                            std::vector<std::string>& warnings);

}  // namespace epitie
