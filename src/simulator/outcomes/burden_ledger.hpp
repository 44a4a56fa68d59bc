#pragma once

#include "core/burden.hpp"
#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// Empty for a diagnosis.
std::optional<Extent> extent_of(const Plan& plan);
/// Adds the module that keeps a run's `burden_slices`. It draws no random numbers.
void add_burden_ledger(Plan& plan, const std::vector<ComparedYears>& periods);

}  // namespace epitie
