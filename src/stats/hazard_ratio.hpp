#pragma once

#include <span>

#include "stats/kaplan_meier.hpp"

namespace epitie {

/// Two groups at one time with events.
struct RiskSet {
  double at_risk = 0;
  double events = 0;
  double reference_at_risk = 0;
  double reference_events = 0;
};

/// Cox's estimate against the reference group, with Efron's rule for ties and a 95% Wald interval;
/// `se` is that of its logarithm. It is undefined unless both groups have events.
Interval hazard_ratio(std::span<const RiskSet> times);

/// The two-sided p-value of the log-rank test; `missing` if there are no events.
double log_rank_p(std::span<const RiskSet> times);

}  // namespace epitie
