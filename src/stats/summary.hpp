#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/table.hpp"

namespace epitie {

struct Summary {
  double mean = missing;
  double sd = missing;
  double q025 = missing;
  double q25 = missing;
  double median = missing;
  double q75 = missing;
  double q975 = missing;
  std::size_t n = 0;
};

/// Leaves out missing values. Quantiles are R's default (type 7 of Hyndman and Fan 1996).
Summary summarise(std::vector<double> values);

/// An estimate with its 95% confidence interval, which is missing where it has no bounds.
struct PairedEstimate {
  double value = missing;
  double low = missing;
  double high = missing;
  std::size_t n = 0;  ///< complete pairs
};

/// The mean of `a - b`, with Student's interval.
PairedEstimate paired_difference(std::span<const double> a, std::span<const double> b);
/// The mean of `a` over the mean of `b`, with Fieller's (1954) interval.
PairedEstimate paired_ratio(std::span<const double> a, std::span<const double> b);

}  // namespace epitie
