// How ties form and end. Attempts arrive at a constant rate that bounds the true one, and each is
// accepted with the ratio of the two, which gives the process exactly.

#include <algorithm>
#include <bit>
#include <utility>

#include "core/error.hpp"
#include "network/process/network.hpp"

namespace epitie {
namespace {

/// `std::nextafter`, inlined, for a time that is not negative.
double just_after(double time) {
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(time) + (time < infinity ? 1 : 0));
}

[[gnu::noinline, gnu::cold]] bool makes_up_for(double log_ratio, std::size_t fewer,
                                               std::size_t more) {
  return std::exp(log_ratio) * static_cast<double>(fewer) >= static_cast<double>(more);
}

[[noreturn, gnu::noinline]] void refuse_degree() {
  throw InputError(
      "network: someone has reached {} ties in one layer; set max_degree, or check the "
      "coefficients",
      degree_limit);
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
    if (freshness_.copied && !layer.pools.outgrown()) layer.proposals.aim_at(layer.pools);
    if (layer.needs_weights || layer.needs_proposals || layer.patience <= 0 ||
        layer.pools.outgrown() || layer.pools.bands_moved()) {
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
    if (const std::optional<AgeGap>& gap = layer.plain_age_gap) {
      layer.proposals.sieve_by_age_gap(gap->centre, coefficients_[gap->statistic]);
    }
  } else {
    layer.pools.renew_seats();
  }
  for (const auto& [person, position] : layer.pools.reseated()) {
    layer.nodes[person].position = position;
  }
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
  fetch_for_endings(layer);
}

// These two ask memory for what a batch will need, a level at a time so that the requests overlap.
// The state will have moved a little by then, which only makes a few of them useless.
void Network::fetch_for_proposals(const Layer& layer) {
  for (const Proposal& proposal : layer.proposals.all()) {
    __builtin_prefetch(proposal.first);
    __builtin_prefetch(proposal.second);
  }
  std::array<PersonId, 2 * Proposals::size> people;
  std::size_t count = 0;
  for (const Proposal& proposal : layer.proposals.all()) {
    people[count] = proposal.first->person;
    people[count + 1] = proposal.second->person;
    count += layer.proposals.is_likely(proposal) ? 2 : 0;
  }
  for (std::size_t i = 0; i < count; ++i) layer.prefetch(people[i]);
  for (std::size_t i = 0; i < count; ++i) layer.ties.prefetch(layer.nodes[people[i]].head / 2);
}

void Network::fetch_for_endings(const Layer& layer) const {
  for (const Ending& ending : layer.endings.all()) layer.ties.prefetch(ending.tie);
  if (!beyond_cache_) return;
  std::array<PersonId, 2 * Endings::size> people;
  std::size_t count = 0;
  for (const Ending& ending : layer.endings.all()) {
    people[count] = layer.ties.person(2 * ending.tie);
    people[count + 1] = layer.ties.person(2 * ending.tie + 1);
    count += layer.ties.exists(ending.tie) ? 2 : 0;
  }
  for (std::size_t i = 0; i < count; ++i) layer.prefetch(people[i]);
  for (std::size_t i = 0; i < count; ++i) {
    const Node& end = layer.nodes[people[i]];
    layer.pools.prefetch(layer.pools.pool_of(end.kind, end.band), end.position);
    layer.ties.prefetch(end.head / 2);
  }
}

/// Follows a batch that is used up with the next.
[[gnu::noinline]] void Network::follow_proposals(Layer& layer) {
  constexpr std::uint64_t hopeless_proposals = 50'000'000;
  now_ = layer.proposals.all().back().time;
  proposals_ += Proposals::size;
  if (changes_ != std::exchange(changes_at_last_check_, changes_)) fruitless_ = 0;
  if ((fruitless_ += Proposals::size) > hopeless_proposals) {
    throw InputError("network: its coefficients call for ties that the people cannot form");
  }
  if ((layer.patience -= Proposals::size) <= 0) freshness_.stale = true;
  if (freshness_.stale) {
    layer.needs_proposals = true;
  } else {
    draw_proposals(layer);
  }
}

double Network::score(const Layer& layer, PersonId one, PersonId other, std::size_t pair) const {
  const Node& first = layer.nodes[one];
  const Node& second = layer.nodes[other];
  double sum = 0;
  for (const Structure::NumericTerm& term : layer.shape->numeric_terms) {
    const int variable = term.form.variable;
    const double aged = variable == NumericForm::age ? age_clock() : 0;
    sum +=
        coefficients_[term.statistic] * term.applies[pair] *
        term.form.of(number(one, first, variable) + aged, number(other, second, variable) + aged);
  }
  return sum;
}

/// For the proposal last taken, which has passed the sieve.
bool Network::accepts(const Layer& layer, const Proposal& proposal) {
  const PersonId one = proposal.first->person;
  const PersonId other = proposal.second->person;
  const PartnerPools::Route& route = layer.pools.route(proposal.route);
  double to_spare = layer.proposals.margin() - route.numeric_bound;
  if (const std::optional<AgeGap>& gap = layer.plain_age_gap) [[likely]] {
    to_spare +=
        coefficients_[gap->statistic] *
        std::abs(static_cast<double>(proposal.second->birth) - proposal.first->birth - gap->centre);
  } else if (!layer.shape->numeric_terms.empty()) {
    to_spare += score(layer, one, other, route.pair);
  }
  // The rate was set for fewer people than are eligible now, by at most 2%.
  if (!(to_spare >= 0.02) && !makes_up_for(to_spare, layer.timed_eligible, layer.eligible))
    return false;
  if (one == other) return false;
  const Node& a = layer.nodes[one];
  const Node& b = layer.nodes[other];
  if (a.degree * b.degree > 0 && tied(layer, b, one)) return false;
  if (a.degree == degree_limit || b.degree == degree_limit) refuse_degree();
  return true;
}

bool Network::accepts(const Layer& layer, const Ending& ending) {
  if (!layer.ties.exists(ending.tie)) return false;
  if (layer.ending_chances.empty()) return true;
  const Node& a = layer.nodes[layer.ties.person(2 * ending.tie)];
  const Node& b = layer.nodes[layer.ties.person(2 * ending.tie + 1)];
  return random_.chance(layer.ending_chances[layer.pair_of(a, b)]);
}

/// Makes one layer's attempts, until `limit`, a need to refresh, or a change to report.
std::optional<TieChange> Network::run_layer(std::uint32_t index, double limit, Report report) {
  Layer& layer = layers_[index];
  while (!freshness_.stale) {
    const double next_ending = layer.endings.next_time();
    if (const Proposal* proposal = layer.proposals.take_likely(std::min(limit, next_ending))) {
      now_ = proposal->time;
      if (!accepts(layer, *proposal)) continue;
      Tie tie{index, 0, proposal->first->person, proposal->second->person};
      tie.id = join(layer, tie.first, tie.second);
      if (layer.proposals.used_up()) follow_proposals(layer);
      const bool mixed = layer.nodes[tie.first].marked != layer.nodes[tie.second].marked;
      if (report >= (mixed ? Report::mixed_formations : Report::formations)) {
        return TieChange{tie, true};
      }
    } else if (layer.proposals.used_up()) {
      follow_proposals(layer);
    } else if (next_ending < limit) {
      const Ending ending = layer.endings.take();
      now_ = ending.time;
      if (layer.endings.used_up()) {
        proposals_ += Endings::size;
        draw_endings(layer);
      }
      if (!accepts(layer, ending)) continue;
      const Tie tie{index, ending.tie, layer.ties.person(2 * ending.tie),
                    layer.ties.person(2 * ending.tie + 1)};
      part(layer, tie);
      if (report == Report::everything) return TieChange{tie, false};
    } else {
      break;
    }
  }
  return std::nullopt;
}

[[gnu::flatten]] std::optional<TieChange> Network::next_change(double limit, Report report) {
  while (true) {
    if (freshness_.stale) [[unlikely]] {
      refresh();
    }
    // The layer whose attempt comes first runs until it is another's turn.
    const double stop = std::min(limit, bounds_expire_);
    double turn_ends = stop;
    std::uint32_t leader = 0;
    for (std::uint32_t other = 1; other < layer_count_; ++other) {
      const double leading = layers_[leader].next_time();
      if (layers_[other].next_time() < leading) leader = other;
      turn_ends = std::min(turn_ends, just_after(std::max(leading, layers_[other].next_time())));
    }
    if (const std::optional<TieChange> change = run_layer(leader, turn_ends, report)) return change;
    if (freshness_.stale || turn_ends < stop) continue;
    now_ = stop;
    if (now_ == limit) return std::nullopt;
    bounds_expire_ += 1;
    ask_for_weights();
  }
}

void Network::run_until(double limit) { next_change(limit, Report::nothing); }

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
