#pragma once

#include <functional>
#include <string>
#include <vector>

#include "stats/summary.hpp"
#include "study/design/plan.hpp"

namespace epitie::study {

/// One scenario's outcomes in independent units, which pair up across scenarios and alternatives:
/// a value for each run, or the mean of each sample's runs.
struct Units {
  std::vector<Outcome> outcomes;
  std::vector<std::vector<double>> values;  ///< by outcome

  const std::vector<double>* find(const std::string& outcome) const;
  /// Of a Sobol design, only the first two points of each block are independent draws. All but
  /// `sobol_sensitivity` need this done first.
  void keep_independent(const Sampler& sampler);
};

using Warn = std::function<void(const std::string&)>;

/// `leading`, then mean, sd, q025, q25, median, q75, q975 and n.
Table summary_table(std::vector<std::string> leading);
void add_summary(Table& table, std::vector<Cell> leading, const Summary& summary);

/// An alternative less the baseline, for every outcome.
Table differences(const Units& baseline, const Units& alternative);
/// What an alternative averts and costs. It has no rows if the model counts none of that.
Table impact(const Units& baseline, const Units& alternative, const Warn& warn);
/// Each rate among the outcomes over the reference's.
Table rate_ratios(const Units& reference, const Units& scenario, const std::string& reference_name,
                  const Warn& warn);

/// Partial rank correlations of the outcomes with `inputs`, which has a column for each key.
Table rank_sensitivity(const Sampler& sampler, const Table& inputs, const Units& units,
                       const Warn& warn);
Table sobol_sensitivity(const Plan& plan, const Units& units);

}  // namespace epitie::study
