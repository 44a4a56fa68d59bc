#pragma once

#include <memory>
#include <vector>

#include "core/model.hpp"
#include "network/fit/feasibility.hpp"

namespace epitie {

/// Coefficients whose stationary network meets the targets.
struct Fit {
  /// Larger populations are fitted on a sample of this size; the size offset carries it over.
  static constexpr std::size_t sample_limit = 20'000;

  std::shared_ptr<const Structure> structure;  ///< with targets at a bound turned to constraints
  std::vector<double> coefficients;            ///< by statistic, with the offset -log N apart
  std::vector<Goal> goals;                     ///< the statistics that were fitted
  /// Row by row: how each goal's count, less its target, responds to each goal's coefficient.
  std::vector<double> response;
  std::vector<double> bases;  ///< each goal's mean base in the fit
};

/// How many of the people are eligible for the layer at the start.
double eligible_people(const LayerSpec& layer, const People& people);

/// Newton's method on the moments of the tie process itself, in a closed population. Its random
/// numbers are its own, so a fit depends on the targets and not on the scenario's seed. Targets
/// that cannot be met, and a fit that does not converge, are InputErrors.
std::shared_ptr<const Fit> fit_network(const NetworkSpec& spec, const Population& population,
                                       const Vocabulary& vocabulary, const VaryingValues& values,
                                       const Context& context);

}  // namespace epitie
