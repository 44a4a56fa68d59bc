#pragma once

#include <cstddef>
#include <vector>

#include "core/random.hpp"
#include "core/table.hpp"

namespace epitie {

/// With its 95% interval. All is missing when it is undefined, as for a constant outcome.
struct RankCorrelation {
  double prcc = missing;
  double low = missing;
  double high = missing;
  double p = missing;
};

/// For each outcome, each input's partial rank correlation with it, given the other inputs. The
/// test has n - 2 - (other inputs) degrees of freedom (Marino et al. 2008), and the interval is
/// Fisher's, with the variance (1 + r^2 / 2) times as large, as ranks need. Samples in which an
/// outcome is missing are left out for that outcome.
std::vector<std::vector<RankCorrelation>> partial_rank_correlations(
    const std::vector<std::vector<double>>& inputs,
    const std::vector<std::vector<double>>& outcomes);

/// Shares of an outcome's variance, with 95% bootstrap intervals.
struct SobolIndex {
  double first = missing;
  double first_low = missing;
  double first_high = missing;
  double total = missing;
  double total_low = missing;
  double total_high = missing;
};

/// From an outcome at the points of `saltelli_design`, by the estimators of Saltelli et al. 2010
/// (first order) and Jansen 1999 (total). Blocks with a missing value are left out. `noise` may
/// give an estimate of the variance that chance adds at each point, which is then taken out.
std::vector<SobolIndex> sobol_indices(const std::vector<double>& outcome, std::size_t inputs,
                                      Random& random, const std::vector<double>& noise = {});

}  // namespace epitie
