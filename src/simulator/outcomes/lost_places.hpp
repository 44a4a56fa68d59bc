#pragma once

#include "simulator/engine/run/plan.hpp"

namespace epitie {

// `art.coverage` is a share, so an alternative that prevents infections also has fewer places on
// ART, and these are lost by the sickest. It can therefore add deaths.

/// Keeps, in an alternative's run, how it differs from the same run of its baseline.
void compare_with_baseline(const Plan& plan, const Run& baseline, Run& run);
/// Warns if the alternative has fewer infections and yet more deaths, both beyond chance.
void conclude_lost_places(std::span<const Run> runs, Results& results);

}  // namespace epitie
