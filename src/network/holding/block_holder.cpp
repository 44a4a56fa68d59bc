#include "network/holding/block_holder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace epitie {
namespace {

constexpr double calm_interval = 90 / days_per_year;

}  // namespace

BlockHolder::BlockHolder(const Structure& block, const Fit& fit, std::size_t index)
    : formation_(block, fit.blocks[index]->holding_types, 0.15),
      coefficients_(coefficients_in(block, fit.coefficients)) {
  for (const Goal& goal : fit.goals) {
    if (!block.has(block.measures[goal.statistic].layer)) continue;
    followed_.push_back({goal.statistic, formation_.features().place_of[goal.statistic],
                         goal.target, fit.coefficients[goal.statistic], goal.target});
  }
}

/// Returns whether a target has moved too far to wait, or its group has gained its first people.
bool BlockHolder::follow_targets(const Moment& moment, const std::vector<bool>& held,
                                 const Network& network) {
  bool has_jumped = false;
  for (Followed& one : followed_) {
    const Statistic& statistic = moment.spec.statistics[one.statistic];
    has_jumped = has_jumped || one.is_held != held[statistic.layer];
    one.is_held = held[statistic.layer];
    if (one.has_nobody && network.base(one.statistic) > 0) has_jumped = true;
    if (!one.is_held || !moment.values.any_scheduled()) continue;
    const double moved = std::abs(statistic.target(moment.values) - one.target);
    if (moved == 0) continue;
    has_jumped = has_jumped || moved > 0.005 * std::abs(one.target);
    const LayerSpec& layer = moment.spec.layers[statistic.layer];
    if (layer.of_contacts) continue;
    const double settling = std::clamp(6 * moment.values[layer.duration].highest(), 0.3, 1.5);
    hurry_until_ = std::max(hurry_until_, network.now() + settling);
  }
  return has_jumped;
}

void BlockHolder::adjust(const Moment& moment, const std::vector<bool>& held, Network& network) {
  const double now = network.now();
  const bool has_jumped = follow_targets(moment, held, network);
  if (now < next_turn_ && !has_jumped) return;
  const Structure& block = formation_.block();
  const bool of_contacts = block.layers[block.members.front()].of_contacts;
  look(moment, network);
  if (!of_contacts) {
    count_losses(network);
    learn_drifts(now - turned_at_);
    learn_errors(network, now - turned_at_);
  }
  double wait = now < hurry_until_ ? hurried_interval : calm_interval;
  for (Followed& one : followed_) {
    if (!one.is_held) continue;
    const Statistic& statistic = moment.spec.statistics[one.statistic];
    one.target = statistic.target(moment.values);
    const bool is_mean = is_over_ties(block, one.statistic);
    one.has_nobody = !is_mean && stocks_[formation_.features().size + one.place] == 0;
    // The number of brief ties follows at once from how fast they form.
    one.is_rate = statistic.is_rate || (!is_mean && counts_ties(block, one.statistic) &&
                                        one.lifetime < Fit::brief_duration);
    if (of_contacts) continue;
    const double goal = one.target * stocks_[formation_.features().size + one.place];
    if (!is_mean && !one.is_rate &&
        std::abs(goal - stocks_[one.place]) > 0.02 * goal + 4 * std::sqrt(goal)) {
      wait = std::min(wait, hurried_interval);
    }
    if (now < hurry_until_) wait = std::min(wait, one.lifetime);
  }
  if (!of_contacts) move_anchors(now);

  last_flows_ = solve(moment, moment.step * std::ceil(wait / moment.step));
  std::vector<double> all(network.coefficients().begin(), network.coefficients().end());
  for (const Followed& one : followed_) all[one.statistic] = coefficients_[one.place];
  network.set_coefficients(all);
  if (of_contacts) network.expect_contacts(block.members.front(), formation_.new_ties());

  last_stocks_ = stocks_;
  last_losses_ = losses_;
  turned_at_ = now;
  first_turn_ = std::min(first_turn_, now);
  next_turn_ = now + wait;
}

/// Returns the flows that it sets.
std::vector<double> BlockHolder::solve(const Moment& moment, double interval) {
  const Structure& block = formation_.block();
  if (block.layers[block.members.front()].of_contacts) {
    return meet_demands(formation_, demands(moment, {}, interval, 1), coefficients_, 0.002).flows;
  }
  Met met{formation_.flows()};
  bool has_moved = false;
  const auto attempt = [&](double effort) {
    // Means over ties are asked for the number of new ties, which a first pass may change much.
    for (int pass = 0; pass < 2; ++pass) {
      if (std::exchange(has_moved, true)) formation_.move_to(coefficients_);
      const std::vector<double> before = met.flows;
      met =
          meet_demands(formation_, demands(moment, before, interval, effort), coefficients_, 0.08);
      const auto is_near = [](double old, double next) {
        return std::abs(next) <= 1.5 * std::abs(old);
      };
      if (std::ranges::equal(before, met.flows, is_near)) break;
    }
    return met.fully;
  };
  if (attempt(1)) is_stuck_ = false;
  if (met.fully || is_stuck_) return met.flows;
  // To close one miss so fast would open another, so all are closed more slowly.
  is_stuck_ = !attempt(0);
  double possible = is_stuck_ ? 1 : 0;
  for (int halving = 1; halving <= 4 && !is_stuck_; ++halving) {
    if (attempt(possible + std::ldexp(1, -halving))) possible += std::ldexp(1, -halving);
  }
  if (is_stuck_ || !met.fully) attempt(possible);
  return met.flows;
}

}  // namespace epitie
