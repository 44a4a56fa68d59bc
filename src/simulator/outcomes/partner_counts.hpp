#pragma once

#include "simulator/engine/module.hpp"

namespace epitie {

/// If `outcomes.partners` asks: partners per year, the share of people with a tie in each layer,
/// and the table `partners`, which has the distributions of yearly and of lifetime counts.
ModulePlan read_partner_counts(const ModuleInputs& inputs);

}  // namespace epitie
