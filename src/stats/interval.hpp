#pragma once

#include <cmath>

#include "core/table.hpp"

namespace epitie {

/// The 97.5th percentile of the standard normal distribution.
inline constexpr double z_975 = 1.959963984540054;

/// An estimate with its standard error and 95% limits; each is `missing` where undefined.
struct Interval {
  double estimate = missing;
  double se = missing;
  double low = missing;
  double high = missing;
};

inline Interval normal_interval(double estimate, double se) {
  return {estimate, se, estimate - z_975 * se, estimate + z_975 * se};
}

/// For a positive quantity, from the standard error of its logarithm.
inline Interval log_normal_interval(double estimate, double log_se) {
  const double factor = std::exp(z_975 * log_se);
  return {estimate, estimate * log_se, estimate / factor, estimate * factor};
}

}  // namespace epitie
