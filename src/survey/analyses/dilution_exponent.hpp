#pragma once

#include <array>
#include <map>
#include <vector>

#include "stats/count_regression.hpp"

namespace epitie::survey {

struct PartneredMonth {
  double degree = 1;
  bool male = false;
};

/// Estimates k, where a partnership's acts scale as degree^-k: 0 is no dilution and 1 is full.
/// The data given to its methods have a row for each month, and no term for degree.
class DilutionExponent {
 public:
  explicit DilutionExponent(std::vector<PartneredMonth> months);

  bool one_sex() const { return one_sex_; }
  /// With the respondent's degree, so that a month's acts scale as degree^(1 - k).
  Interval by_own_degree(CountData data) const;
  /// With the degree of the busier end, as in the simulator. A respondent's only partner may have
  /// others, which hides some dilution. Partners' degrees are taken from the other sex's months.
  Interval by_busier_end(CountData data) const;

 private:
  std::vector<PartneredMonth> months_;
  /// For women and men, their partnerships counted by their own degree.
  std::array<std::map<double, double>, 2> ties_by_degree_;
  bool one_sex_ = false;
};

}  // namespace epitie::survey
