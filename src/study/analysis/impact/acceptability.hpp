#pragma once

#include <vector>

#include "study/analysis/units.hpp"

namespace epitie::study {

/// What an alternative costs and averts against the baseline, in each run.
struct Purchase {
  std::vector<double> extra_cost;
  std::vector<double> dalys_averted;
};

/// A table for the baseline and then for each purchase. At each threshold, it has the share of
/// samples in which the arm's net benefit is above the baseline's and above all others', and its
/// mean net benefit. With no thresholds, it takes round ones that span the samples' costs per DALY.
std::vector<Table> acceptability(const std::vector<Purchase>& purchases,
                                 const SampledRuns& sampling, std::vector<double> thresholds);

}  // namespace epitie::study
