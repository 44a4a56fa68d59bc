#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "stats/interval.hpp"

namespace epitie {

/// A statistic with each row's contribution to its error (Taylor linearisation). Arithmetic carries
/// the contributions along, so any smooth function of totals has a standard error.
struct Linearised {
  Linearised(double constant = missing) : value(constant) {}
  /// The sum of the rows' terms, which already hold their weights.
  static Linearised total(std::vector<double> terms);

  double value;
  std::vector<double> scores;  ///< empty for a constant
};

Linearised operator+(const Linearised& a, const Linearised& b);
Linearised operator-(const Linearised& a, const Linearised& b);
Linearised operator*(const Linearised& a, const Linearised& b);
/// `missing` if `b` is 0.
Linearised operator/(const Linearised& a, const Linearised& b);

/// Strata and clusters, with clusters drawn with replacement. A stratum with one cluster is
/// compared with the overall mean, as by `survey.lonely.psu = "adjust"` in R.
class SurveyDesign {
 public:
  /// Each row's stratum and cluster, by any numbering. Clusters are nested in strata.
  SurveyDesign(std::span<const std::size_t> strata, std::span<const std::size_t> clusters);

  /// `missing` for a constant, and with fewer than two clusters.
  double standard_error(const Linearised& statistic) const;
  /// The weighted mean of the listed rows. The others still count as part of the design. Limits use
  /// Student's t, and the logit scale if `share`. Costs no more than the rows and the strata.
  Interval mean(std::span<const std::size_t> rows, std::span<const double> values,
                std::span<const double> weights, bool share) const;
  std::size_t lonely_strata() const;

 private:
  struct ClusterTotal {
    std::size_t cluster = 0;
    double total = 0;
  };
  struct Spread {
    double se = missing;
    std::size_t degrees_of_freedom = 0;
  };
  /// From rows' scores by cluster; clusters that are left out total 0.
  Spread spread(std::vector<ClusterTotal> scores) const;

  std::vector<std::size_t> cluster_of_row_;
  std::vector<std::size_t> stratum_of_cluster_;  ///< never decreasing
  std::vector<std::size_t> clusters_in_stratum_;
};

}  // namespace epitie
