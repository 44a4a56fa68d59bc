#include "network/equations/kernel.hpp"

#include <algorithm>
#include <cmath>

namespace epitie {

void Kernel::sum(const Axis& axis, std::span<const double> coefficients) {
  const std::size_t count = terms();
  bins_ = axis.bins();
  summed_at_.assign(coefficients.begin(), coefficients.end());
  summed_weights_.assign(bins_ * bins_, 0);
  summed_means_.assign(bins_ * bins_ * count, 0);
  covariances_.assign(bins_ * bins_ * count * count, 0);
  std::vector<double> values(count);
  for (std::size_t one = 0; one < axis.means.size(); ++one) {
    for (std::size_t other = 0; other < axis.means.size() && axis.shares[one] > 0; ++other) {
      if (axis.shares[other] == 0) continue;
      double score = 0;
      for (std::size_t k = 0; k < count; ++k) {
        score += coefficients[k] * (values[k] = forms_[k].of(axis.means[one], axis.means[other]));
      }
      const double weight = axis.shares[one] * axis.shares[other] * std::exp(score);
      const std::size_t at = place(axis.bin_of_cell[one], axis.bin_of_cell[other]);
      summed_weights_[at] += weight;
      for (std::size_t k = 0; k < count; ++k) {
        summed_means_[at * count + k] += weight * values[k];
        for (std::size_t m = 0; m < count; ++m) {
          covariances_[(at * count + k) * count + m] += weight * values[k] * values[m];
        }
      }
    }
  }
  widest_.assign(count, 0);
  for (std::size_t at = 0; at < summed_weights_.size(); ++at) {
    if (summed_weights_[at] == 0) continue;
    double* const means = &summed_means_[at * count];
    for (std::size_t k = 0; k < count; ++k) means[k] /= summed_weights_[at];
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t m = 0; m < count; ++m) {
        double& cell = covariances_[(at * count + k) * count + m];
        cell = cell / summed_weights_[at] - means[k] * means[m];
      }
      widest_[k] = std::max(widest_[k], std::sqrt(std::abs(covariance(at, k, k))));
    }
  }
}

void Kernel::set(const Axis& axis, std::span<const double> coefficients, double slack) {
  double moved = summed_at_.empty() ? infinity : 0;
  for (std::size_t k = 0; k < summed_at_.size(); ++k) {
    moved += std::abs(coefficients[k] - summed_at_[k]) * widest_[k];
  }
  if (!(moved <= slack)) sum(axis, coefficients);
  weights_ = summed_weights_;
  means_ = summed_means_;
  if (std::ranges::equal(coefficients, summed_at_)) return;
  for (std::size_t at = 0; at < weights_.size(); ++at) {
    double score = 0;
    for (std::size_t k = 0; k < terms(); ++k) {
      double& shifted = means_[at * terms() + k];
      for (std::size_t m = 0; m < terms(); ++m) {
        shifted += covariance(at, k, m) * (coefficients[m] - summed_at_[m]);
      }
      score += (coefficients[k] - summed_at_[k]) * (shifted + summed_means_[at * terms() + k]) / 2;
    }
    weights_[at] *= std::exp(score);
  }
}

}  // namespace epitie
