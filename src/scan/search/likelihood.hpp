#pragma once

#include <cstdint>

#include "scan/search/clusters.hpp"

namespace epitie::scan {

/// A bound on a circle's log-likelihood ratio that needs no logarithm.
///
/// The ratio is a sum over cells (cases inside, cases outside and, for Bernoulli, the others inside
/// and outside) of E f(x), where E is the cell's expected count, x its relative excess and
/// f(x) = (1 + x) log(1 + x) - x. Now f(x) is at most x^2 / 2 for x >= 0, and x^2 (1 - x) / 2 for
/// x < 0. Every cell is off by the same count, so the bound is a cubic in that count.
struct Bound {
  double expected = 0;  ///< cases inside
  double square = 0;
  double cube_high = 0;
  double cube_low = 0;

  double at(double cases) const {
    const double excess = cases - expected;
    return excess * excess * (square + (excess > 0 ? excess * cube_high : -excess * cube_low));
  }
};

/// Case counts from `fewest` to `most` cannot beat a given ratio.
template <typename Count>
struct DullCounts {
  Count fewest = 0;
  Count most = 0;
};

/// Scores circles that hold some, but not all, of the people.
class Likelihood {
 public:
  Likelihood(CountModel model, double people, std::int64_t cases, const Search& search);

  /// The log-likelihood ratio, or 0 for a circle of a kind that is not sought.
  double llr(double people, double cases) const;
  Bound bound(double people) const;
  DullCounts<std::int64_t> dull_counts(const Bound& bound, double llr) const;

 private:
  bool bernoulli_;
  double people_;
  double cases_;
  double fewest_high_;  ///< infinite if that kind is not sought
  double fewest_low_;
};

}  // namespace epitie::scan
