#include "network/holding/block_holder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epitie {
namespace {

constexpr double calm_interval = 90 / days_per_year;
constexpr double hurried_interval = 20 / days_per_year;  // while a target is being caught up with
// Of the miss that would be left at the next turn if ties only formed at the steady rate. Below 1,
// so that no error in the solution can carry a statistic past its target.
constexpr double share_closed = 0.7;
// A miss is not closed in fewer events than this, or chance would jerk the coefficients about.
constexpr double fewest_events = 25;
// The most and least that ties form at, against the rate that would keep the target.
constexpr double fastest = 10;
constexpr double slowest = 0.01;
constexpr double widest_shift = 6;  // of a coefficient, if its target cannot be met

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

/// Returns whether any target has moved too far to wait.
bool BlockHolder::follow_targets(const Moment& moment, const std::vector<bool>& held, double now) {
  bool has_jumped = false;
  for (Followed& one : followed_) {
    const Statistic& statistic = moment.spec.statistics[one.statistic];
    has_jumped = has_jumped || one.is_held != held[statistic.layer];
    one.is_held = held[statistic.layer];
    if (!one.is_held || !moment.values.any_scheduled()) continue;
    const double moved = std::abs(statistic.target(moment.values) - one.target);
    if (moved == 0) continue;
    has_jumped = has_jumped || moved > 0.005 * std::abs(one.target);
    const LayerSpec& layer = moment.spec.layers[statistic.layer];
    if (!layer.of_contacts)
      hurry_until_ = now + std::min(6 * moment.values[layer.duration].highest(), 1.5);
  }
  return has_jumped;
}

void BlockHolder::adjust(const Moment& moment, const std::vector<bool>& held, Network& network) {
  const double now = network.now();
  const bool has_jumped = follow_targets(moment, held, now);
  if (now < next_turn_ && !has_jumped) return;
  const Structure& block = formation_.block();
  const bool of_contacts = block.layers[block.members.front()].of_contacts;
  look(moment, network, has_jumped);
  if (!of_contacts) {
    count_losses(network);
    learn_drifts(now - turned_at_);
  }

  const double wait = now < hurry_until_ || is_straining_ ? hurried_interval : calm_interval;
  const double interval = moment.step * std::ceil(wait / moment.step);
  std::vector<double> flows = formation_.flows();
  // Means over ties are asked for the number of new ties, which the first pass may change much.
  for (int pass = 0; pass < 2; ++pass) {
    const std::vector<double> before = flows;
    flows = meet_demands(formation_, demands(moment, flows, interval), coefficients_,
                         of_contacts ? 0.002 : 0.08)
                .flows;
    if (of_contacts || std::ranges::equal(before, flows, [](double a, double b) {
          return std::abs(b) <= 1.5 * std::abs(a);
        }))
      break;
    formation_.move_to(coefficients_);
  }
  std::vector<double> all(network.coefficients().begin(), network.coefficients().end());
  for (const Followed& one : followed_) all[one.statistic] = coefficients_[one.place];
  network.set_coefficients(all);
  if (of_contacts) network.expect_contacts(block.members.front(), formation_.new_ties());

  last_stocks_ = stocks_;
  last_gains_ = flows;
  add_scaled(last_gains_, losses_, -1);
  turned_at_ = now;
  first_turn_ = std::min(first_turn_, now);
  next_turn_ = now + (is_straining_ ? std::min(wait, hurried_interval) : wait);
}

/// Brings the formation up to the present, at the coefficients in force.
void BlockHolder::look(const Moment& moment, const Network& network, bool has_jumped) {
  const Structure& block = formation_.block();
  const std::size_t first = block.members.front();
  const std::span<const double> tallies = network.tallies_of(first);
  const double between_counts = has_jumped || is_straining_ ? 0.45 : 0.95;
  if (moment.people != nullptr &&
      (network.now() > counted_at_ + between_counts || formation_.misses_someone(tallies))) {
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
      one.lifetime = stocks_[feature] / losses_[feature];
    } else if (one.lifetime == 0 || !formation_.only_rises(one.place)) {
      one.lifetime = std::ranges::min(network.durations(block.measures[one.statistic].layer));
    }
    const bool is_numeric = block.is_numeric(one.statistic);
    if (is_numeric) losses_[one.place] = stocks_[one.place] / one.lifetime;
    const double share =
        is_over_ties(block, one.statistic) ? std::min(one.target, 1 - one.target) : one.target;
    one.events = (is_numeric ? 1 : share) * stocks_[base] / one.lifetime;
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
    // The gain decays from its value then to its value now, as the stock settles.
    const double lifetimes = elapsed / one.lifetime;
    const double early = 1 / lifetimes - 1 / std::expm1(lifetimes);
    const auto learn = [&](double& drift, std::size_t feature) {
      const double gain =
          std::lerp(formation_.flows()[feature] - losses_[feature], last_gains_[feature], early);
      const double unexplained = stocks_[feature] - last_stocks_[feature] - gain * elapsed;
      drift += (unexplained - drift * elapsed) / std::max(memory, elapsed);
    };
    learn(one.count_drift, one.place);
    learn(one.base_drift, formation_.features().size + one.place);
  }
}

std::vector<Demand> BlockHolder::demands(const Moment& moment, std::span<const double> flows,
                                         double interval) {
  const Structure& block = formation_.block();
  const std::size_t size = formation_.features().size;
  double numeric_shift = 0;  // which the coefficients of counts of ties must be free to make up for
  for (Followed& one : followed_) {
    if (one.is_held) one.target = moment.spec.statistics[one.statistic].target(moment.values);
    if (!block.is_numeric(one.statistic)) continue;
    numeric_shift += std::abs(2 * one.target * (coefficients_[one.place] - one.first_coefficient));
  }
  is_straining_ = false;
  std::vector<Demand> wanted;
  for (const Followed& one : followed_) {
    if (!one.is_held) continue;
    const Statistic& statistic = moment.spec.statistics[one.statistic];
    const LayerSpec& layer = moment.spec.layers[statistic.layer];
    const NumericForm* form = block.form_of(one.statistic);
    const bool is_mean = is_over_ties(block, one.statistic);
    Demand& demand = wanted.emplace_back(Demand{one.place, one.target, {ruled_out + 1, 40}});
    if (statistic.is_rate)
      demand.value *= stocks_[size + one.place] / moment.values[layer.duration].value();
    if (form != nullptr) {
      const double reach =
          std::abs(one.first_coefficient) + 16 * widest_shift / block.breadth(*form);
      demand.bounds = {one.first_coefficient - reach, one.first_coefficient + reach};
    } else if (is_mean || !layer.of_contacts) {
      const double centre = one.first_coefficient + std::log(one.target / one.first_target);
      const double reach =
          widest_shift + (counts_ties(block, one.statistic) && !is_mean ? numeric_shift : 0);
      demand.bounds = {centre - reach, centre + reach};
    }
    if (layer.of_contacts || statistic.is_rate) continue;
    const double closing_rate =
        std::min((1 + share_closed / std::expm1(interval / one.lifetime)) / one.lifetime,
                 std::max(1 / one.lifetime, one.events / fewest_events));
    demand.value = is_mean ? wanted_mean(one, closing_rate, flows[size + one.place])
                           : wanted_flow(one, closing_rate);
  }
  return wanted;
}

double BlockHolder::wanted_flow(const Followed& one, double closing_rate) {
  const double goal = one.target * stocks_[formation_.features().size + one.place];
  const double drift = one.count_drift - one.target * one.base_drift;
  const double flow = losses_[one.place] - drift + (goal - stocks_[one.place]) * closing_rate;
  const double steady = goal / one.lifetime + std::abs(drift);
  const double least = formation_.only_rises(one.place) ? slowest * steady : -fastest * steady;
  const double possible = std::clamp(flow, least, fastest * steady);
  const bool is_far = std::abs(goal - stocks_[one.place]) > 0.02 * goal + 4 * std::sqrt(goal);
  is_straining_ = is_straining_ || is_far;
  return possible;
}

/// New ties lean away from the target, though not so far as to be unlike the others.
double BlockHolder::wanted_mean(const Followed& one, double closing_rate, double new_base) const {
  const std::size_t base = formation_.features().size + one.place;
  const double renewed = std::max(new_base, losses_[base]);
  if (!(renewed > 0)) return one.target;
  const NumericForm* form = formation_.block().form_of(one.statistic);
  const double spread = form == nullptr  ? std::sqrt(one.target * (1 - one.target))
                        : form->absolute ? one.target
                                         : formation_.block().breadth(*form) / 12;
  const double miss = stocks_[one.place] - one.target * stocks_[base];
  const double drift = one.count_drift - one.target * one.base_drift;
  const double mean =
      one.target - std::clamp(drift / renewed, -2 * spread, 2 * spread) -
      std::clamp(miss * (closing_rate - 1 / one.lifetime) / renewed, -spread / 2, spread / 2);
  if (form == nullptr) return std::clamp(mean, one.target / 20, 1 - (1 - one.target) / 20);
  return form->absolute ? std::max(mean, one.target / 5) : mean;
}

}  // namespace epitie
