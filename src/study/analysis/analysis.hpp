#pragma once

#include <string>
#include <vector>

#include "study/analysis/impact/impact.hpp"
#include "study/analysis/units.hpp"

namespace epitie::study {

/// `leading`, then mean, sd, q025, q25, median, q75, q975 and n.
Table summary_table(std::vector<std::string> leading);
void add_summary(Table& table, std::vector<Cell> leading, const Summary& summary);

/// An alternative less the baseline, for every outcome.
Table differences(const Units& baseline, const Units& alternative);
/// Each rate among the outcomes over the reference's.
Table rate_ratios(const Units& reference, const Units& scenario, const std::string& reference_name,
                  const Warn& warn);

/// Partial rank correlations of the outcomes with `inputs`, which has a column for each key.
Table rank_sensitivity(const Sampler& sampler, const Table& inputs, const Units& units,
                       const Warn& warn);
/// With several replicates, the indices are shares of the variance that is not chance in the runs.
Table sobol_sensitivity(const Plan& plan, const Units& units);
/// What gives a study's uncertainty intervals; null if it draws no inputs.
std::shared_ptr<const SampledRuns> sampling_of(const Plan& plan, const Table& inputs);

}  // namespace epitie::study
