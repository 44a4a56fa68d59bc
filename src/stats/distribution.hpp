#pragma once

#include <string>
#include <vector>

namespace epitie {

/// A distribution of one input, drawn from through its quantiles.
class Distribution {
 public:
  enum class Family { uniform, log_uniform, normal, beta, gamma, triangular };

  /// The parameters are [low, high] for the uniforms, [mean, sd], beta's two shapes,
  /// [shape, scale], and [low, mode, high]. Throws std::domain_error with what they should be.
  Distribution(Family family, std::vector<double> parameters);
  /// Keeps only the part from `low` to `high`. Throws std::domain_error if that is next to nothing.
  void truncate(double low, double high);
  /// The value that this share of draws falls below; `share` is strictly between 0 and 1.
  double quantile(double share) const;

 private:
  double share_below(double value) const;

  Family family_;
  std::vector<double> parameters_;
  double first_share_ = 0;
  double last_share_ = 1;
};

/// The chance that a chi-squared variable exceeds `statistic`.
double chi_squared_tail(double statistic, double degrees_of_freedom);

}  // namespace epitie
