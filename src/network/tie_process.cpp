// How ties form and end. Attempts arrive at a constant rate that bounds the true one, and each is
// accepted with the ratio of the two, which gives the process exactly.

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>

#include "core/error.hpp"
#include "network/network.hpp"

namespace epitie {
namespace {

/// `Random::exponential`, inlined.
double unit_wait(Random& random) {
  return boost::random::exponential_distribution<double>()(random);
}

[[noreturn, gnu::noinline]] void refuse_degree() {
  throw InputError(
      "network: someone has reached {} ties in one layer; set max_degree, or check the "
      "coefficients",
      degree_limit);
}

}  // namespace

void Network::set_coefficients(std::span<const double> coefficients) {
  coefficients_.assign(coefficients.begin(), coefficients.end());
  ask_for_weights();
}

void Network::ask_for_weights() {
  for (Layer& layer : layers_) layer.needs_weights = true;
  stale_ = true;
}

void Network::set_durations(std::size_t layer, const Varying& duration, Rate exit_rate) {
  std::vector<double> durations(structure_->pairs(), infinity);
  structure_->for_each_pair([&](std::size_t pair, const Traits& one, const Traits& other) {
    durations[pair] = duration.of_tie(one, other);
  });
  Layer& changed = layers_[layer];
  const auto ending_rate = [&](double years) { return 1 / years - 2 * exit_rate.per_year; };
  const double highest = ending_rate(*std::min_element(durations.begin(), durations.end()));
  if (durations == changed.durations && highest == changed.highest_ending_rate) return;
  changed.highest_ending_rate = highest;
  changed.ending_chances.clear();
  if (duration.parts.size() > 1) {
    for (const double years : durations)
      changed.ending_chances.push_back(ending_rate(years) / highest);
  }
  changed.durations = std::move(durations);
  changed.needs_weights = stale_ = true;
}

void Network::set_affinities(std::size_t layer, std::vector<double> factors) {
  if (factors == layers_[layer].affinities) return;
  layers_[layer].affinities = std::move(factors);
  layers_[layer].needs_weights = stale_ = true;
}

[[gnu::noinline]] void Network::refresh(std::size_t index) {
  Layer& layer = layers_[index];
  if (layer.needs_weights || layer.pools.bands_moved()) {
    pair_rates_.resize(structure_->pairs());
    for (std::size_t pair = 0; pair < pair_rates_.size(); ++pair) {
      pair_rates_[pair] = layer.affinities[pair] / layer.durations[pair];
    }
    layer.pools.reweigh(*structure_, coefficients_, pair_rates_, age_clock());
  } else if (layer.pools.outgrown() || layer.patience <= 0 || layer.needs_redraw) {
    layer.pools.renew_ceilings();
  } else {
    return;
  }
  layer.needs_weights = layer.needs_redraw = false;
  layer.patience = layer.pools.patience();
  layer.timed_places = layer.ties.places();
  layer.timed_eligible = layer.eligible - layer.eligible / 200;
  const auto floor = static_cast<double>(layer.timed_eligible);
  layer.stretch = static_cast<double>(layer.eligible) / floor;
  const double ending = layer.highest_ending_rate * layer.timed_places;
  const double forming = floor > 0 ? layer.pools.rate() / floor : 0;
  if (!std::isfinite(forming))
    throw InputError("network: its coefficients are too large to simulate");
  layer.mean_wait = 1 / (ending + forming);
  layer.ending_share = forming > 0 ? ending * layer.mean_wait : 1;
  // Attempts not yet used owe nothing to the past, so they can be dropped.
  draw_attempts(layer, now_);
}

[[gnu::noinline, gnu::flatten]] void Network::draw_attempts(Layer& layer, double after) {
  layer.next = 0;
  layer.attempts.back().time = infinity;
  if (std::isinf(layer.mean_wait)) {
    layer.attempts.front().time = infinity;
    return;
  }
  Random random = random_;
  const double share = layer.ending_share;
  const double ending_scale = share > 0 ? layer.timed_places / share : 0;
  std::array<std::uint8_t, batch> forming{};
  std::size_t formings = 0;
  for (std::size_t i = 0; i < batch; ++i) {
    Attempt& attempt = layer.attempts[i];
    attempt.time = after += unit_wait(random) * layer.mean_wait;
    const double uniform = random.uniform();
    const auto place = static_cast<TieId>(std::min(uniform, share) * ending_scale);
    attempt.ending = std::min(place + 1, layer.timed_places) & -static_cast<TieId>(uniform < share);
    attempt.least_score = uniform;
    forming[formings] = static_cast<std::uint8_t>(i);
    formings += uniform < share ? 0 : 1;
  }
  const PartnerPools& pools = layer.pools;
  const double forming_scale = 1 / (1 - share);
  for (const std::uint8_t i : std::span(forming).first(formings)) {
    Attempt& attempt = layer.attempts[i];
    const PartnerPools::Route& route =
        pools.draw_route((attempt.least_score - share) * forming_scale);
    attempt.pair = route.pair;
    attempt.pools = {pools.first_pool_in(route.first), pools.first_pool_in(route.second)};
    attempt.depths = {random.uniform() * pools.ceiling(route.first),
                      random.uniform() * pools.ceiling(route.second)};
    attempt.least_score = route.numeric_bound - unit_wait(random);
  }
  random_ = random;

  constexpr std::uint64_t hopeless_attempts = 50'000'000;
  fruitless_batches_ =
      changes_ == changes_at_last_check_ && formings > batch / 2 ? fruitless_batches_ + 1 : 0;
  changes_at_last_check_ = changes_;
  if (fruitless_batches_ > hopeless_attempts / batch) {
    throw InputError("network: its coefficients call for ties that the people cannot form");
  }
  if (beyond_cache_) fetch_ahead(layer);
}

/// Asks memory for what the batch will need, a level at a time so that the requests overlap. The
/// state will have moved a little by then, which only makes a few of them useless.
void Network::fetch_ahead(const Layer& layer) const {
  std::array<const PersonId*, 2 * batch> people{};
  for (std::size_t i = 0; i < people.size(); ++i) {
    const Attempt& attempt = layer.attempts[i / 2];
    people[i] = attempt.ending != 0
                    ? layer.ties.place_of_person(2 * attempt.ending + i % 2)
                    : layer.pools
                          .pick(attempt.pools[i % 2],
                                attempt.depths[i % 2] * (i % 2 == 0 ? layer.stretch : 1),
                                layer.pools.open_pools())
                          .person;
    __builtin_prefetch(people[i]);
  }
  for (const PersonId* person : people)
    __builtin_prefetch(&layer.nodes[*person == nobody ? 0 : *person]);
  for (const PersonId* person : people) {
    const Node& end = layer.nodes[*person == nobody ? 0 : *person];
    layer.pools.prefetch(layer.pools.pool_of(end.kind, end.band), end.position);
    layer.ties.prefetch(end.head / 2);
  }
}

double Network::numeric_score(const Layer& layer, const Attempt& attempt, PersonId one,
                              PersonId other) const {
  double score = 0;
  for (const Structure::NumericTerm& term : layer.shape->numeric_terms) {
    const int variable = term.form.variable;
    const double aged = variable == NumericForm::age && ageing_ ? attempt.time : 0;
    score += coefficients_[term.statistic] * term.applies[attempt.pair] *
             term.form.of(number(one, layer.nodes[one], variable) + aged,
                          number(other, layer.nodes[other], variable) + aged);
  }
  return score;
}

/// Passes over the attempts that fail, which change nothing. It stops at one that may succeed, with
/// its people in `tie`, or else at `limit` or the end of the batch. Most of a run's time is spent
/// here, so it is compiled a second time for the `usual` kind of layer.
template <bool usual>
bool Network::find_success(Layer& layer, double limit, Tie& tie) {
  const PartnerPools& pools = layer.pools;
  const Node* const nodes = layer.nodes.data();
  const std::uint32_t open = usual ? 2 : pools.open_pools();
  const double stretch = layer.stretch;
  const double centre = usual ? layer.shape->numeric_terms.front().form.centre : 0;
  const double coefficient =
      usual ? coefficients_[layer.shape->numeric_terms.front().statistic] : 0;
  const Attempt* attempt = &layer.attempts[layer.next];
  const auto stop = [&](bool found) {
    layer.next = static_cast<std::size_t>(attempt - layer.attempts.data());
    return found;
  };
  for (; attempt->time < limit; ++attempt) {
    if (attempt->ending != 0) {
      if (layer.ties.exists(attempt->ending)) return stop(true);
      continue;
    }
    const PartnerPools::Pick first =
        pools.pick(attempt->pools[0], attempt->depths[0] * stretch, open);
    const PartnerPools::Pick second = pools.pick(attempt->pools[1], attempt->depths[1], open);
    const PersonId one = *first.person;
    const PersonId other = *second.person;
    const double score = usual ? coefficient * std::abs(static_cast<double>(nodes[other].birth) -
                                                        nodes[one].birth - centre)
                               : numeric_score(layer, *attempt, one, other);
    // One branch for all the common ways to fail.
    if (static_cast<int>(first.found) + static_cast<int>(second.found) +
            static_cast<int>(score >= attempt->least_score) ==
        3) {
      tie.first = one;
      tie.second = other;
      return stop(true);
    }
  }
  return stop(false);
}

/// Makes the change, unless one of the rarer conditions stops it.
bool Network::carry_out(Layer& layer, const Attempt& attempt, Tie& tie) {
  if (attempt.ending != 0) {
    tie = tie_at(tie.layer, attempt.ending);
    if (!layer.ending_chances.empty() &&
        !random_.chance(
            layer.ending_chances[pair_of(layer.nodes[tie.first], layer.nodes[tie.second])])) {
      return false;
    }
    remove_tie(tie);
    return true;
  }
  const Node& a = layer.nodes[tie.first];
  const Node& b = layer.nodes[tie.second];
  if (tie.first == tie.second || (a.degree * b.degree > 0 && tied(layer, b, tie.first)))
    return false;
  if (a.degree == degree_limit || b.degree == degree_limit) refuse_degree();
  tie = add_tie(tie.layer, tie.first, tie.second);
  return true;
}

[[gnu::noinline]] void Network::end_batch(Layer& layer) {
  now_ = layer.attempts[batch - 1].time;
  proposals_ += batch;
  layer.patience -= batch;
  stale_ = stale_ || layer.patience <= 0;
  draw_attempts(layer, now_);
}

[[gnu::flatten]] std::optional<TieChange> Network::next_change(double limit, Report report) {
  while (true) {
    if (stale_) [[unlikely]] {
      for (std::size_t index = 0; index < layer_count_; ++index) refresh(index);
      stale_ = false;
    }
    // The layer whose attempt comes first runs until it is another's turn.
    const double stop = std::min(limit, bounds_expire_);
    double turn_ends = stop;
    TieChange change;
    for (std::uint32_t other = 1; other < layer_count_; ++other) {
      const double leading = layers_[change.tie.layer].next_time();
      if (layers_[other].next_time() < leading) change.tie.layer = other;
      turn_ends = std::min(turn_ends,
                           std::nextafter(std::max(leading, layers_[other].next_time()), infinity));
    }
    Layer& layer = layers_[change.tie.layer];
    if (layer.next_time() >= stop) {
      now_ = stop;
      if (now_ == limit) return std::nullopt;
      bounds_expire_ += 1;
      ask_for_weights();
      continue;
    }
    bool happened = false;
    if (layer.usual ? find_success<true>(layer, turn_ends, change.tie)
                    : find_success<false>(layer, turn_ends, change.tie)) {
      const Attempt& attempt = layer.attempts[layer.next++];
      now_ = attempt.time;
      change.formed = attempt.ending == 0;
      happened = carry_out(layer, attempt, change.tie);
    }
    if (layer.next == batch) end_batch(layer);
    if (happened && report >= (change.formed ? Report::formations : Report::everything))
      return change;
  }
}

void Network::run_until(double limit) { next_change(limit, Report::nothing); }

void Network::settle(double span, bool ageing) {
  run_until(now_ + span);
  now_ = 0;
  ageing_ = ageing;
  const auto drifts = [](const Structure::Measure& measure) { return measure.drift != 0; };
  if (ageing && std::any_of(structure_->measures.begin(), structure_->measures.end(), drifts)) {
    bounds_expire_ = 1;
  }
  std::fill(endings_.begin(), endings_.end(), 0);
  changes_ = proposals_ = 0;
  ask_for_weights();
}

void Network::reseed(const Random& random) {
  random_ = random;
  ask_for_weights();
}

}  // namespace epitie
