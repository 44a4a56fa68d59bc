#pragma once

#include <span>
#include <vector>

#include "stats/interval.hpp"

namespace epitie {

/// One subject's follow-up. The subject is at risk at t when entry < t <= time.
struct Spell {
  double time = 0;
  bool event = false;  ///< false if censored
  double entry = -std::numeric_limits<double>::infinity();
  double weight = 1;  ///< a sampling weight: only the ratios matter to estimates and errors
};

/// The curve just after a time with events. Counts are sums of weights.
struct SurvivalStep {
  double time = 0;
  double at_risk = 0;
  double events = 0;
  double survival = 1;
  double se = 0;   ///< `missing` once the curve is at 0, as are the limits
  double low = 1;  ///< 95% limits, symmetric in log survival as in R's survfit
  double high = 1;
};

/// The product-limit estimate (Kaplan and Meier 1958). Errors are Greenwood's, or those of the
/// infinitesimal jackknife if any weight is not 1. Spells with no time at risk are ignored.
class KaplanMeier {
 public:
  explicit KaplanMeier(std::vector<Spell> spells);

  const std::vector<SurvivalStep>& steps() const { return steps_; }
  double survival_at(double time) const;
  /// When the curve, and each of its limits, first falls to `survival`: 0.5 gives the median.
  Interval time_at(double survival) const;
  /// The area under the curve from 0 to `horizon`.
  Interval restricted_mean(double horizon) const;

 private:
  void count_steps();
  /// For each step, the variance of the sum so far of factor * change in log survival.
  std::vector<double> running_variance(std::span<const double> factors) const;
  std::vector<double> jackknife_variance(std::span<const double> factors) const;

  std::vector<Spell> spells_;          ///< by time
  std::vector<std::size_t> by_entry_;  ///< indices of `spells_`
  std::vector<SurvivalStep> steps_;
};

}  // namespace epitie
