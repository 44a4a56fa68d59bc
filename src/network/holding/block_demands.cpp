// What a block's holder asks of new ties, and how far it lets the coefficients go for that.

#include <algorithm>
#include <cmath>

#include "network/holding/block_holder.hpp"

namespace epitie {
namespace {

// Of the miss that would be left at the next turn if ties only formed at the steady rate. Below 1,
// so that no error in the solution can carry a statistic past its target.
constexpr double share_closed = 0.7;
// The most and least that ties form at, against the rate that would keep the target.
constexpr double fastest = 10;
constexpr double slowest = 0.01;

}  // namespace

/// Numeric coefficients must stay near the stationary ones, so those are solved for again when a
/// target has moved far.
void BlockHolder::move_anchors(double now) {
  const Structure& block = formation_.block();
  const auto has_moved = [&](const Followed& one) {
    const NumericForm* form = block.form_of(one.statistic);
    const double scale =
        form != nullptr && !form->absolute ? block.breadth(*form) / 20 : one.anchor_target;
    return std::abs(one.target - one.anchor_target) > 0.2 * scale;
  };
  if (formation_.types().axes().empty() || std::ranges::none_of(followed_, has_moved)) return;
  unsettled_at_ = now;
  std::vector<double> start(block.measures.size());
  for (std::size_t place = 0; place < coefficients_.size(); ++place)
    start[block.statistics[place]] = coefficients_[place];
  std::vector<Goal> goals;
  for (Followed& one : followed_) {
    start[one.statistic] = one.anchor;
    one.anchor_target = one.target;
    if (one.events > 0) goals.push_back({one.statistic, one.target});
  }
  const std::optional<Equilibrium> found =
      solve_equilibrium(block, formation_.types(), goals, start);
  for (Followed& one : followed_) {
    if (found) one.anchor = found->coefficients[one.statistic];
  }
}

/// Where demands conflict, whichever coefficient meets its bound first gives way. Further out,
/// nearly all attempts to form a tie would be wasted.
Range BlockHolder::bounds_of(const Followed& one) const {
  const Structure& block = formation_.block();
  const bool of_contacts = block.layers[block.members.front()].of_contacts;
  const auto around = [](double centre, double reach) {
    return Range{centre - reach, centre + reach};
  };
  if (const NumericForm* form = block.form_of(one.statistic)) {
    return around(one.anchor,
                  0.75 * std::abs(one.anchor) + (of_contacts ? 200 : 6) / block.breadth(*form));
  }
  const bool is_count_of_ties =
      counts_ties(block, one.statistic) && !is_over_ties(block, one.statistic);
  if (is_count_of_ties && of_contacts) return {ruled_out + 1, 40};
  const double centre = one.anchor + std::log(one.target / one.anchor_target);
  if (!is_count_of_ties) return around(centre, 8);
  double reach = 5;
  for (const Followed& other : followed_) {
    // It must be free to make up for what numeric terms add to every tie.
    if (block.is_numeric(other.statistic))
      reach += std::abs(2 * other.target * (coefficients_[other.place] - other.anchor));
  }
  return around(centre, reach);
}

std::vector<Demand> BlockHolder::demands(const Moment& moment, std::span<const double> flows,
                                         double interval, double effort) const {
  const std::size_t size = formation_.features().size;
  std::vector<Demand> wanted;
  for (const Followed& one : followed_) {
    if (!one.is_held || one.has_nobody) continue;
    const Statistic& statistic = moment.spec.statistics[one.statistic];
    const LayerSpec& layer = moment.spec.layers[statistic.layer];
    Demand& demand = wanted.emplace_back(Demand{one.place, one.target, bounds_of(one)});
    if (one.is_rate) {
      constexpr double trusted_ties = 1000;  // fewer than this say more of chance than of error
      demand.value *= stocks_[size + one.place] /
                      (statistic.is_rate ? moment.values[layer.duration].value() : one.lifetime) *
                      (one.recently_expected + trusted_ties) / (one.recently_formed + trusted_ties);
    }
    if (layer.of_contacts || one.is_rate) continue;
    const double closing_rate =
        std::min((1 + share_closed / std::expm1(interval / one.lifetime)) / one.lifetime,
                 std::max(1 / one.lifetime, one.events / fewest_events));
    demand.value = is_over_ties(formation_.block(), one.statistic)
                       ? wanted_mean(one, closing_rate, effort, flows[size + one.place])
                       : wanted_flow(one, closing_rate, effort);
  }
  return wanted;
}

double BlockHolder::wanted_flow(const Followed& one, double closing_rate, double effort) const {
  const double goal = one.target * stocks_[formation_.features().size + one.place];
  const double drift = one.count_drift - one.target * one.base_drift;
  const double steady = goal / one.lifetime + std::abs(drift);
  const double least = formation_.only_rises(one.place) ? slowest * steady : -fastest * steady;
  const double keeping = std::max(losses_[one.place] - drift, least);
  const double closing = losses_[one.place] - drift + (goal - stocks_[one.place]) * closing_rate;
  return std::lerp(keeping, std::clamp(closing, least, fastest * steady), effort);
}

/// New ties lean away from the target, though not so far as to be unlike the others.
double BlockHolder::wanted_mean(const Followed& one, double closing_rate, double effort,
                                double new_base) const {
  const std::size_t base = formation_.features().size + one.place;
  const double renewed = std::max(new_base, losses_[base]);
  if (!(renewed > 0)) return one.target;
  const NumericForm* form = formation_.block().form_of(one.statistic);
  const double spread = form == nullptr  ? std::sqrt(one.target * (1 - one.target))
                        : form->absolute ? one.target
                                         : formation_.block().breadth(*form) / 12;
  const double miss = stocks_[one.place] - one.target * stocks_[base];
  const double drift = one.count_drift - one.target * one.base_drift;
  const double mean = one.target - std::clamp(drift / renewed, -2 * spread, 2 * spread) -
                      effort * std::clamp(miss * (closing_rate - 1 / one.lifetime) / renewed,
                                          -spread / 2, spread / 2);
  if (form == nullptr) return std::clamp(mean, one.target / 20, 1 - (1 - one.target) / 20);
  return form->absolute ? std::max(mean, one.target / 5) : mean;
}

}  // namespace epitie
