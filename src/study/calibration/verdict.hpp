#pragma once

#include <vector>

#include "stats/tempering.hpp"
#include "study/calibration/targets.hpp"
#include "study/design/inputs.hpp"

namespace epitie::study {

/// One target against fresh runs of the best fit.
struct TargetCheck {
  Target target;
  std::size_t runs = 0;  ///< in which the outcome is defined
  double mean = missing;
  double se = missing;        ///< the Monte Carlo error of `mean`
  double z = missing;         ///< the miss, allowing for the noise of the search too
  double expected = missing;  ///< the emulator's mean, if there is one
  double search_se = 0;       ///< and its Monte Carlo error
};

/// Adds the fact `verdict`, and `reached`: "false" if the fresh runs reject the targets, "true" if
/// they agree with them in a test that could have failed, and otherwise "unclear". It warns if they
/// contradict the emulator.
void add_verdict(Results& results, const std::vector<TargetCheck>& checks, const Points& posterior,
                 const std::vector<Input>& inputs);

}  // namespace epitie::study
