#pragma once

#include <memory>
#include <vector>

#include "core/model.hpp"
#include "network/equations/equilibrium.hpp"

namespace epitie {

/// Coefficients whose stationary network meets the targets.
struct Fit {
  /// Larger populations are fitted on a sample of this size; the size offset carries it over.
  static constexpr std::size_t sample_limit = 20'000;
  /// In years. Ties this brief are gone before entries and exits can tell on them.
  static constexpr double brief_duration = 30 / days_per_year;

  std::shared_ptr<const Structure> structure;  ///< with targets at a bound turned to constraints
  std::vector<double> coefficients;            ///< by statistic, with the offset -log N apart
  std::vector<Goal> goals;                     ///< the statistics that were fitted
  /// Row by row: how each goal's count, less its target, responds to each goal's coefficient.
  std::vector<double> response;
  std::vector<double> bases;  ///< each goal's mean base in the fit

  struct Block {
    std::optional<Equilibrium> equilibrium;  ///< for the first network
    Types holding_types;                     ///< coarser, since they are summed over many times
    bool is_unconfirmed = false;             ///< the equations are in doubt, and simulation failed
  };
  std::vector<std::shared_ptr<const Block>> blocks;
  /// For how many mean durations the first network must run to be stationary.
  double burn_in = 6;
  std::vector<std::string> warnings;
};

/// How many of the people are eligible for the layer at the start.
double eligible_people(const LayerSpec& layer, const People& people);

/// Fits each block in a closed population. Its random numbers are its own, so a fit depends on the
/// targets and not on the scenario's seed. Targets that cannot be met, and a fit that does not
/// converge, are InputErrors.
std::shared_ptr<const Fit> fit_network(const NetworkSpec& spec, const Population& population,
                                       const Vocabulary& vocabulary, const VaryingValues& values,
                                       const Context& context);

}  // namespace epitie
