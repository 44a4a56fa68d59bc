#pragma once

#include <span>

#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// Sets when each layer starts to be held because one of its targets changes, and warns of it.
void hold_changing_layers(const ParameterReader& in, Plan& plan);

/// Makes one of a baseline and its alternatives, `arms`, agree with the others in all that none of
/// them names: when layers start to be held, and how people are divided into groups. Only the
/// first changes what is expected of a run; the second lets the arms share their history.
void agree_with_arms(Plan& plan, std::span<const Plan* const> arms);

/// Warns of changes that reach further than an alternative says, and that no agreement can prevent.
void warn_of_side_effects(const Plan& baseline, const Plan& alternative,
                          std::vector<std::string>& warnings);

}  // namespace epitie
