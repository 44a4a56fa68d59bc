#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "stats/interval.hpp"

namespace epitie {

struct Predictor {
  std::string name;
  std::vector<double> values;
};

/// Complete rows for a regression of counts.
struct CountData {
  std::vector<double> counts;
  std::vector<Predictor> predictors;  ///< the intercept is one of them
  std::vector<double> offsets;        ///< empty if there are none
  std::vector<std::size_t> groups;    ///< numbered from 0; empty for no random intercept
};

/// Variance is mean + mean^2 / theta, and the log mean has a normal intercept for each group.
struct CountFit {
  /// The predictors' coefficients, then log theta, then the intercepts' standard deviation.
  std::vector<double> estimates;
  /// From the observed information, by rows. 0 for a parameter that was held fixed.
  std::vector<double> covariance;
  double log_likelihood = 0;
  bool poisson = false;  ///< the counts vary no more than Poisson ones, so theta is at its cap

  std::size_t predictors() const { return estimates.size() - 2; }
  double se(std::size_t index) const {
    return std::sqrt(covariance[index * (estimates.size() + 1)]);
  }
  double theta() const { return std::exp(estimates[predictors()]); }
  double group_sd() const { return estimates.back(); }
  /// The variance of a function of the estimates, given its gradient.
  double variance_of(std::span<const double> gradient) const;
};

/// Negative binomial regression by maximum likelihood. Each group's intercept is integrated out by
/// 25-point adaptive Gauss-Hermite quadrature (Liu and Pierce 1994). `start` is an earlier fit of
/// as many predictors. Redundant predictors are an InputError, and no convergence a RunError.
CountFit fit_counts(const CountData& data, const CountFit* start = nullptr);

/// The 2.5th and 97.5th percentiles of one count, when its log mean is normal.
Interval count_range(double log_mean, double log_sd, double theta);

}  // namespace epitie
