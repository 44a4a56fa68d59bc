#pragma once

#include "study/design/plan.hpp"

namespace epitie::study {

/// Adds the sentences that the terminal and the report show with a study's numbers, as facts:
/// `impact_years`, if all of impact.csv is about the same ones; `impact_note`, on its population
/// and discounting; and `uncertainty_note`, on what the uncertainty intervals hold. The fact
/// `thresholds` is "given" if the scenario chose them.
void add_notes(const Plan& plan, Results& results);

}  // namespace epitie::study
