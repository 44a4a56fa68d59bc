#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/table.hpp"

namespace epitie {

/// Where a result lies for 95% of the values that uncertain inputs may have.
struct UncertaintyInterval {
  double low = missing;  ///< missing where it has no bound
  double high = missing;
  /// The share of the variance between samples that is chance in the runs. With several replicates
  /// it has been taken out of the interval. With one it is still in, and this is an upper estimate.
  double noise_share = missing;
  double no_divisor = missing;  ///< of a ratio: the share of samples whose divisor is not above 0
};

/// Takes results from the runs of independent samples of inputs, each with its replicates together,
/// to what the inputs alone would make of them.
class SampledRuns {
 public:
  using Runs = std::span<const double>;

  /// For runs that hold no chance.
  static SampledRuns exact(std::size_t replicates);
  /// `inputs` has each input's value in each sample. They serve to gauge the noise of lone runs.
  explicit SampledRuns(std::size_t replicates, const std::vector<std::vector<double>>& inputs = {});

  std::size_t replicates() const { return replicates_; }
  UncertaintyInterval of_mean(Runs runs) const;
  /// A sample with a divisor of 0 or less has an infinite ratio, or none if its top is 0.
  UncertaintyInterval of_ratio(Runs top, Runs bottom) const;
  /// As `of_ratio`, but a sample that gains nothing ranks above any price, whatever it costs.
  UncertaintyInterval of_price(Runs cost, Runs gain) const;

  /// Each variable's mean in each sample that has them all, drawn towards the overall mean until
  /// the covariance between samples is that which the replicates do not explain.
  std::vector<std::vector<double>> without_noise(const std::vector<Runs>& variables) const;

 private:
  double noise_share(Runs runs) const;
  double unexplained_share(Runs runs) const;
  UncertaintyInterval of_quotient(Runs top, Runs bottom, bool is_price) const;

  std::size_t replicates_;
  bool random_ = true;
  std::vector<std::vector<double>> surface_;  ///< orthonormal polynomials in the inputs
};

}  // namespace epitie
