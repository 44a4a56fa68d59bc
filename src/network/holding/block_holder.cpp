#include "network/holding/block_holder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace epitie {
namespace {

constexpr double calm_interval = 90 / days_per_year;
// While a target is being caught up with.
constexpr double hurried_interval = 20 / days_per_year;
// Of the miss that would be left at the next turn if ties only formed at the steady rate. Below 1,
// so that no error in the solution can carry a statistic past its target.
constexpr double share_closed = 0.7;
// A miss is not closed in fewer events than this, or chance would jerk the coefficients about.
constexpr double fewest_events = 25;
// The most and least that ties form at, against the rate that would keep the target.
constexpr double fastest = 10;
constexpr double slowest = 0.01;

/// A flow decays from one value to another over some lifetimes. Its mean is this near the first.
double early_share(double lifetimes) { return 1 / lifetimes - 1 / std::expm1(lifetimes); }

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

/// Brings the formation up to the present, at the coefficients in force.
void BlockHolder::look(const Moment& moment, const Network& network) {
  const Structure& block = formation_.block();
  const std::size_t first = block.members.front();
  const std::span<const double> tallies = network.tallies_of(first);
  const bool corrects_itself =
      !followed_.empty() && std::ranges::all_of(followed_, [](const Followed& one) {
        return one.lifetime >= Fit::brief_duration;
      });
  // Ever less often after the start, or after a target has moved far.
  const double between_counts =
      std::clamp(counted_at_ - unsettled_at_, hurried_interval, corrects_itself ? 6.0 : 0.95);
  // A population that grows or shrinks fast is changing its ages too.
  const double growth = static_cast<double>(network.eligible(first)) / eligible_at_count_;
  if (moment.people != nullptr && (network.now() > counted_at_ + between_counts ||
                                   std::abs(growth - 1) > (corrects_itself ? 0.25 : 0.02) ||
                                   formation_.misses_someone(tallies))) {
    eligible_at_count_ = static_cast<double>(network.eligible(first)) + 1e-9;
    formation_.recount(*moment.people, network.now(),
                       [&](PersonId person) { return network.kind(person, first); });
    counted_at_ = network.now();
  }
  std::vector<std::vector<double>> rates;
  for (const std::size_t layer : block.members) {
    const Structure::Layer& shape = block.layers[layer];
    std::vector<double>& own = rates.emplace_back(block.pairs());
    if (network.eligible(layer) == 0 || !(shape.forms_ties || shape.of_contacts)) continue;
    for (std::size_t pair = 0; pair < own.size(); ++pair) {
      own[pair] = network.affinities(layer)[pair] / network.durations(layer)[pair] /
                  static_cast<double>(network.eligible(layer));
    }
    if (shape.of_contacts) continue;
    // A pair that has a tie cannot form another.
    const auto people_in = [&](std::size_t stratum) {
      const std::span<const double> kinds = tallies.subspan(stratum * block.states, block.states);
      return std::accumulate(kinds.begin(), kinds.end(), 0.0);
    };
    for (std::size_t pair = 0; pair < own.size(); ++pair) {
      const double ties = tallies[block.tie_tally(layer, pair)];
      if (ties == 0) continue;
      const std::size_t one = pair / block.strata.size();
      const std::size_t other = pair % block.strata.size();
      const double couples =
          people_in(one) * (one == other ? (people_in(one) - 1) / 2 : people_in(other));
      own[pair] *= std::max(1 - ties / couples, 0.01);
    }
  }
  formation_.take(tallies, std::move(rates));
  formation_.move_to(coefficients_);
  const std::size_t size = formation_.features().size;
  stocks_.resize(2 * size);
  for (std::size_t place = 0; place < size; ++place) {
    stocks_[place] = network.count(block.statistics[place]);
    stocks_[size + place] = network.base(block.statistics[place]);
  }
}

/// What each feature would lose in a year if every tie ended at one over its duration.
void BlockHolder::count_losses(const Network& network) {
  const Structure& block = formation_.block();
  const Features& features = formation_.features();
  const std::span<const double> tallies = network.tallies_of(block.members.front());
  losses_.assign(2 * features.size, 0);
  const auto lose = [&](const std::vector<Features::Entry>& entries, double rate) {
    for (const auto& [feature, value] : entries) losses_[feature] += rate * value;
  };
  for (const std::size_t layer : block.members) {
    std::vector<double> ends(block.strata.size());
    std::vector<double> endings(ends.size());
    for (std::size_t pair = 0; pair < block.pairs(); ++pair) {
      const std::size_t tally = block.tie_tally(layer, pair);
      if (tallies[tally] == 0) continue;
      const double rate = tallies[tally] / network.durations(layer)[pair];
      lose(features.counts[tally], rate);
      lose(features.bases[tally], rate);
      for (const std::size_t stratum : {pair / ends.size(), pair % ends.size()}) {
        ends[stratum] += tallies[tally];
        endings[stratum] += rate;
      }
    }
    for (std::size_t kind = 0; kind < block.kinds(); ++kind) {
      const std::size_t stratum = block.stratum_of_kind[kind];
      if (tallies[kind] == 0 || block.degree(kind, layer) == 0) continue;
      const double rate =
          tallies[kind] * block.degree(kind, layer) * endings[stratum] / ends[stratum];
      lose(features.counts[kind], rate);
      lose(features.counts[kind - block.layers[layer].stride], -rate);
    }
  }
  for (Followed& one : followed_) {
    const std::size_t base = features.size + one.place;
    const std::size_t feature = is_over_ties(block, one.statistic) ? base : one.place;
    if (losses_[feature] > 0 && stocks_[feature] > 0 && formation_.only_rises(one.place)) {
      const double present = stocks_[feature] / losses_[feature];
      // Averaged for terms on people, where it follows the same chance as the miss and would bias a
      // small count.
      const double fresh =
          counts_ties(block, one.statistic) ? 1 : (network.now() - turned_at_) / (3 * present);
      one.lifetime = std::clamp(std::lerp(one.lifetime, present, std::min(fresh, 1.0)),
                                present / 1.5, present * 1.5);
    } else if (one.lifetime == 0 || !formation_.only_rises(one.place)) {
      one.lifetime = std::ranges::min(network.durations(block.measures[one.statistic].layer));
    }
    const bool is_numeric = block.is_numeric(one.statistic);
    if (is_numeric) losses_[one.place] = stocks_[one.place] / one.lifetime;
    const double share =
        is_over_ties(block, one.statistic) ? std::min(one.target, 1 - one.target) : one.target;
    one.events = (is_numeric ? 1 : share) * stocks_[base] / one.lifetime;
    if (!is_numeric) one.events += std::abs(one.count_drift - one.target * one.base_drift);
  }
}

/// A drift is what a stock did since the last turn beyond the ties that were expected to form and
/// end, averaged over the last years, or longer if events are rare.
void BlockHolder::learn_drifts(double elapsed) {
  if (last_stocks_.empty() || elapsed <= 0) return;
  for (Followed& one : followed_) {
    if (one.lifetime < Fit::brief_duration || !(one.events > 0)) continue;
    const double memory = std::min(std::max(2.0, 2 * fewest_events / one.events),
                                   turned_at_ + elapsed - first_turn_ + 5 / one.events);
    const double early = early_share(elapsed / one.lifetime);
    const auto learn = [&](double& drift, std::size_t feature) {
      const double gain = std::lerp(formation_.flows()[feature] - losses_[feature],
                                    last_flows_[feature] - last_losses_[feature], early);
      const double unexplained = stocks_[feature] - last_stocks_[feature] - gain * elapsed;
      drift += (unexplained - drift * elapsed) / std::max(memory, elapsed);
    };
    learn(one.count_drift, one.place);
    learn(one.base_drift, formation_.features().size + one.place);
  }
}

/// The sums over pairs treat the people of a bin as alike, which can cost a percent or two.
void BlockHolder::learn_errors(const Network& network, double elapsed) {
  const Structure& block = formation_.block();
  const std::size_t first = block.members.front();
  for (Followed& one : followed_) {
    if (!counts_ties(block, one.statistic) || is_over_ties(block, one.statistic)) continue;
    const Sum& ties = block.measures[one.statistic].count;
    const double before =
        std::exchange(one.formed, stocks_[one.place] + ties.of(network.endings_of(first)) -
                                      ties.of(network.moves_of(first)));
    if (last_flows_.empty() || elapsed <= 0 || turned_at_ < hurry_until_) continue;
    const double flow = std::lerp(formation_.flows()[one.place], last_flows_[one.place],
                                  early_share(elapsed / one.lifetime));
    const double kept = std::exp(-elapsed / 2);
    one.recently_formed = kept * one.recently_formed + one.formed - before;
    one.recently_expected = kept * one.recently_expected + flow * elapsed;
  }
}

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
