#pragma once

#include <vector>

#include "network/equations/types.hpp"

namespace epitie {

/// The numeric terms on one axis, averaged over all pairs of people in each pair of bins: the
/// weight that they give a tie, and the terms' means and covariances among the ties so weighted.
class Kernel {
 public:
  explicit Kernel(std::vector<NumericForm> forms) : forms_(std::move(forms)) {}

  /// The axis has been counted again.
  void forget() { summed_at_.clear(); }
  /// A change that moves no log weight within a pair of bins by more than `slack` is followed by a
  /// series, without summing again.
  void set(const Axis& axis, std::span<const double> coefficients, double slack);

  /// `first` is the bin of the tie's first end.
  std::size_t place(std::size_t first, std::size_t second) const { return first * bins_ + second; }
  double weight(std::size_t place) const { return weights_[place]; }
  double mean(std::size_t place, std::size_t term) const { return means_[place * terms() + term]; }
  double covariance(std::size_t place, std::size_t one, std::size_t other) const {
    return covariances_[(place * terms() + one) * terms() + other];
  }
  std::size_t terms() const { return forms_.size(); }

 private:
  void sum(const Axis& axis, std::span<const double> coefficients);

  std::vector<NumericForm> forms_;
  std::size_t bins_ = 0;
  std::vector<double> summed_at_, summed_weights_, summed_means_, covariances_;
  std::vector<double> widest_;  // by term, the largest standard deviation in a pair of bins
  std::vector<double> weights_, means_;
};

}  // namespace epitie
