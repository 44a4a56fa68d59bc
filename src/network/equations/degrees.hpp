#pragma once

#include <vector>

#include "network/equations/features.hpp"
#include "network/equations/matrix.hpp"

namespace epitie {

/// The degrees of one type of person at equilibrium. With a *demand* for them in each of the
/// block's layers, the chance of d ties is in proportion to
///
///     exp(coefficients . terms on people) * product over layers of demand^d / d!
struct Degrees {
  /// A log demand of minus infinity means no ties in that layer.
  Degrees(const Structure& block, const Features& features, std::size_t stratum,
          std::span<const double> coefficients, std::span<const double> log_demands);

  std::vector<double> chances;  ///< of each of the stratum's kinds
  /// Of the degree in each layer, and then of the count of each statistic.
  std::vector<double> means;
  Matrix covariances;
};

/// Someone's degree, given that it is at least `top`, at a quantile of its distribution.
int degree_past(int top, double log_demand, double quantile);

}  // namespace epitie
