#pragma once

#include <string>
#include <vector>

#include "study/design/inputs.hpp"
#include "study/design/plan.hpp"

namespace epitie::study {

/// A warning for each calibrated input whose fitted value a row, sweep, sample or alternative of
/// the `whole` study replaces. A schedule that starts after `first_year` leaves it in force.
std::vector<std::string> overridden_inputs(const std::vector<Input>& inputs, const Plan& whole,
                                           double first_year);

/// A warning for each sweep or sample of an input's very key, which its fitted value undoes.
std::vector<std::string> displaced_settings(const std::vector<Input>& inputs,
                                            const Value& scenario);

/// `finding` says how the input was found to do nothing.
std::string inert_warning(const Input& input, std::string_view finding);

}  // namespace epitie::study
