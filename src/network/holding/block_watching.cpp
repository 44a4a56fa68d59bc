// What a block's holder sees of the network, and learns from it.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "network/holding/block_holder.hpp"

namespace epitie {
namespace {

/// A flow decays from one value to another over some lifetimes. Its mean is this near the first.
double early_share(double lifetimes) { return 1 / lifetimes - 1 / std::expm1(lifetimes); }

}  // namespace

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

}  // namespace epitie
