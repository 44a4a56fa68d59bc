#include "stats/hazard_ratio.hpp"

#include <algorithm>
#include <cmath>

namespace epitie {

Interval hazard_ratio(std::span<const RiskSet> times) {
  double log_ratio = 0;
  for (int iteration = 0; iteration < 25; ++iteration) {
    const double ratio = std::exp(log_ratio);
    double score = 0;
    double information = 0;
    for (const RiskSet& set : times) {
      const double events = set.events + set.reference_events;
      score += set.events;
      for (int tied = 0; tied < events; ++tied) {
        const double own = ratio * (set.at_risk - set.events * tied / events);
        const double share =
            own / (own + set.reference_at_risk - set.reference_events * tied / events);
        score -= share;
        information += share * (1 - share);
      }
    }
    if (!(information > 0)) break;
    // With no finite maximum the steps stay near 1, and the iterations run out.
    const double step = score / information;
    if (std::abs(step) < 1e-10) {
      const double se = 1 / std::sqrt(information);
      return {ratio, se, std::exp(log_ratio - z_975 * se), std::exp(log_ratio + z_975 * se)};
    }
    log_ratio += std::clamp(step, -1.0, 1.0);
  }
  return {};
}

double log_rank_p(std::span<const RiskSet> times) {
  double excess = 0;
  double variance = 0;
  for (const RiskSet& set : times) {
    const double at_risk = set.at_risk + set.reference_at_risk;
    const double events = set.events + set.reference_events;
    if (at_risk < 2) continue;
    const double share = set.at_risk / at_risk;
    excess += set.events - events * share;
    variance += events * share * (1 - share) * (at_risk - events) / (at_risk - 1);
  }
  return variance > 0 ? std::erfc(std::abs(excess) / std::sqrt(2 * variance)) : missing;
}

}  // namespace epitie
