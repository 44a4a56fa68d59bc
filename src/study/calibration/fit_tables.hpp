#pragma once

#include <vector>

#include "study/calibration/search.hpp"
#include "study/calibration/targets.hpp"
#include "study/design/inputs.hpp"

namespace epitie::study {

/// Adds the tables `posterior` and `calibration`.
void add_posterior(Results& results, const std::vector<Input>& inputs, const Points& posterior,
                   const Value::Entries& best);

/// Adds the table `fit`, and the facts `reached` and `verdict`. `fitted` has each target's outcome
/// in each run of the best fit; `search_runs` sets how much of a miss the search's noise explains.
void add_fit(Results& results, const std::vector<Target>& targets, const Points& fitted,
             std::size_t search_runs, const Found& found = {},
             const std::vector<Input>& inputs = {});

}  // namespace epitie::study
