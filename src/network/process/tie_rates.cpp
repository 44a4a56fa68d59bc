// The rates at which attempts come, and the drawing of new batches when those change.

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "network/process/network.hpp"

namespace epitie {
namespace {

// These two ask memory for what a batch will need, a level at a time so that the requests overlap.
// The state will have moved a little by then, which only makes a few of them useless.
[[gnu::always_inline]] inline void fetch_for_proposals(const TieLayer& layer) {
  std::array<PersonId, 2 * Proposals::size> people;
  std::size_t count = 0;
  layer.proposals.for_each_standing([&](const Proposal& proposal) {
    people[count] = proposal.first->person;
    people[count + 1] = proposal.second->person;
    count += layer.proposals.is_likely(proposal) ? 2 : 0;
  });
  for (std::size_t i = 0; i < count; ++i) layer.prefetch(people[i]);
  for (std::size_t i = 0; i < count; ++i) layer.ties.prefetch(layer.nodes[people[i]].head / 2);
}

[[gnu::always_inline]] inline void fetch_for_endings(const TieLayer& layer) {
  for (const Ending& ending : layer.endings.all()) layer.ties.prefetch(ending.tie);
  std::array<PersonId, 2 * Endings::size> people;
  std::size_t count = 0;
  for (const Ending& ending : layer.endings.all()) {
    people[count] = layer.ties.person(2 * ending.tie);
    people[count + 1] = layer.ties.person(2 * ending.tie + 1);
    count += layer.ties.exists(ending.tie) ? 2 : 0;
  }
  for (std::size_t i = 0; i < count; ++i) layer.prefetch(people[i]);
  for (std::size_t i = 0; i < count; ++i) {
    const TieLayer::Node& end = layer.nodes[people[i]];
    layer.pools.prefetch(layer.pools.pool_of(end.kind, end.band), end.position);
    layer.ties.prefetch(end.head / 2);
  }
}

}  // namespace

void Network::set_coefficients(std::span<const double> coefficients) {
  for (Layer& layer : layers_) {
    for (const std::size_t statistic : layer.structure->statistics) {
      if (coefficients[statistic] == coefficients_[statistic]) continue;
      layer.needs_weights = freshness_.stale = true;
    }
  }
  coefficients_.assign(coefficients.begin(), coefficients.end());
}

void Network::ask_for_weights() {
  for (Layer& layer : layers_) layer.needs_weights = true;
  freshness_.stale = true;
}

void Network::set_durations(std::size_t layer, const Varying& duration, Rate exit_rate) {
  Layer& changed = layers_[layer];
  std::vector<double> durations(changed.structure->pairs(), infinity);
  std::vector<double> rates(durations.size());
  changed.structure->for_each_pair([&](std::size_t pair, const Traits& one, const Traits& other) {
    durations[pair] = duration.of_tie(one, other);
    rates[pair] = 1 / durations[pair] - 2 * exit_rate.per_year;
  });
  set_ending_rates(layer, rates);
  if (durations == changed.durations) return;
  changed.durations = std::move(durations);
  changed.needs_weights = freshness_.stale = true;
}

void Network::set_ending_rates(std::size_t layer, std::span<const double> rates) {
  Layer& changed = layers_[layer];
  const double highest = std::max(std::ranges::max(rates), 0.0);
  bool alike = true;
  changed.structure->for_each_pair([&](std::size_t pair, const Traits&, const Traits&) {
    alike = alike && rates[pair] == highest;
  });
  changed.ending_chances.clear();
  if (!alike && highest > 0) {
    for (const double rate : rates) changed.ending_chances.push_back(std::max(rate, 0.0) / highest);
  }
  if (std::exchange(changed.highest_ending_rate, highest) == highest) return;
  changed.needs_endings = freshness_.stale = true;
}

double Network::ending_rate(std::size_t layer, std::size_t pair) const {
  const Layer& own = layers_[layer];
  return own.highest_ending_rate * (own.ending_chances.empty() ? 1 : own.ending_chances[pair]);
}

void Network::set_affinities(std::size_t layer, const Statistic::OfTie& factor) {
  Layer& changed = layers_[layer];
  changed.structure->for_each_pair([&](std::size_t pair, const Traits& one, const Traits& other) {
    const double value = factor(one, other);
    if (std::exchange(changed.affinities[pair], value) == value) return;
    changed.needs_weights = freshness_.stale = true;
  });
}

[[gnu::noinline]] void Network::refresh() {
  for (Layer& layer : layers_) {
    if (freshness_.copied && !layer.pools.outgrown()) layer.proposals.aim_at(layer.pools, now_);
    if (layer.forms_ties && (layer.needs_weights || layer.needs_proposals || layer.patience <= 0 ||
                             layer.pools.outgrown() || layer.pools.bands_moved())) {
      renew_proposals(layer);
    }
    if (layer.needs_endings) {
      layer.timed_places = layer.ties.places();
      layer.endings.set_rate(layer.highest_ending_rate * layer.timed_places);
      layer.needs_endings = false;
      draw_endings(layer);
    }
  }
  freshness_.stale = freshness_.copied = false;
}

void Network::renew_proposals(Layer& layer) {
  if (layer.needs_weights || layer.pools.bands_moved()) {
    pair_rates_.resize(layer.structure->pairs());
    for (std::size_t pair = 0; pair < pair_rates_.size(); ++pair) {
      pair_rates_[pair] = layer.affinities[pair] / layer.durations[pair];
    }
    layer.pools.reweigh(*layer.structure, coefficients_, pair_rates_, age_clock());
    if (const auto& gap = layer.plain_age_gap) {
      layer.proposals.sieve_by_age_gap(gap->centre, coefficients_[gap->statistic]);
    }
  } else {
    layer.pools.renew_seats();
  }
  layer.follow_reseated();
  layer.needs_weights = layer.needs_proposals = false;
  layer.patience = layer.pools.patience();
  layer.timed_eligible = layer.eligible - layer.eligible / 200;
  const double rate =
      layer.eligible > 0 ? layer.pools.rate() / static_cast<double>(layer.timed_eligible) : 0;
  if (!std::isfinite(rate)) throw InputError("network: its coefficients are too large to simulate");
  layer.proposals.set_rate(rate);
  draw_proposals(layer);
}

[[gnu::noinline]] void Network::draw_proposals(Layer& layer) {
  layer.proposals.draw(lanes_, now_, layer.pools);
  if (beyond_cache_) fetch_for_proposals(layer);
}

[[gnu::noinline]] void Network::draw_endings(Layer& layer) {
  layer.endings.draw(lanes_, now_, layer.timed_places);
  if (beyond_cache_) fetch_for_endings(layer);
}

/// Follows a batch that is used up with the next.
[[gnu::noinline]] void Network::follow_proposals(Layer& layer) {
  constexpr std::uint64_t hopeless_proposals = 50'000'000;
  now_ = layer.proposals.all().back().time;
  proposals_ += Proposals::size;
  if (changes_ != std::exchange(changes_at_last_check_, changes_)) fruitless_ = 0;
  if ((fruitless_ += Proposals::size) > hopeless_proposals) {
    throw InputError(
        "network: {:.0f} million attempts in a row formed no tie; check that its targets leave "
        "people free to form some, as with `epitie diagnose`",
        static_cast<double>(hopeless_proposals) / 1e6);
  }
  if ((layer.patience -= Proposals::size) <= 0) freshness_.stale = true;
  if (freshness_.stale) {
    layer.needs_proposals = true;
  } else {
    draw_proposals(layer);
  }
}

void Network::settle(double span, bool ageing) {
  run_until(now_ + span);
  now_ = 0;
  ageing_ = ageing;
  for (const Layer& layer : layers_) {
    for (const Structure::NumericTerm& term : layer.shape->numeric_terms) {
      if (ageing && (term.form.drift() != 0 || term.form.root)) bounds_expire_ = 1;
    }
  }
  for (std::vector<double>* so_far : {&endings_, &cuts_, &moves_}) std::ranges::fill(*so_far, 0);
  changes_ = proposals_ = 0;
  for (Layer& layer : layers_) layer.needs_endings = true;
  ask_for_weights();
}

void Network::reseed(const Random& random) {
  random_ = random;
  lanes_ = RandomLanes(random_);
  for (Layer& layer : layers_) layer.needs_endings = true;
  ask_for_weights();
}

}  // namespace epitie
