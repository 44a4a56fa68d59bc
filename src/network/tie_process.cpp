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

}  // namespace

void Network::set_coefficients(std::span<const double> coefficients) {
  coefficients_.assign(coefficients.begin(), coefficients.end());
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

void Network::refresh(std::size_t index) {
  Layer& layer = layers_[index];
  if (layer.needs_weights || layer.pools.bands_moved()) {
    pair_rates_.resize(structure_->pairs());
    for (std::size_t pair = 0; pair < pair_rates_.size(); ++pair) {
      pair_rates_[pair] = layer.affinities[pair] / layer.durations[pair];
    }
    layer.pools.reweigh(*structure_, coefficients_, pair_rates_, age_clock());
    layer.needs_weights = false;
    layer.patience = layer.pools.patience();
  } else if (layer.pools.outgrown() || layer.patience <= 0) {
    layer.pools.renew_ceilings();
    layer.patience = layer.pools.patience();
  }
  layer.timed_places = layer.ties.places();
  const double ending = layer.highest_ending_rate * layer.timed_places;
  const double forming =
      layer.eligible > 0 ? layer.pools.rate() / static_cast<double>(layer.eligible) : 0;
  const double rate = ending + forming;
  if (!std::isfinite(rate)) throw InputError("network: its coefficients are too large to simulate");

  const double wait = 1 / rate;
  if (rate == 0) {
    layer.next_attempt = infinity;
  } else if (layer.attempt_rate == 0) {
    layer.next_attempt = now_ + unit_wait(random_) * wait;
  } else if (rate != layer.attempt_rate) {
    layer.next_attempt = now_ + (layer.next_attempt - now_) * layer.attempt_rate * wait;
  }
  layer.attempt_rate = rate;
  layer.mean_wait = wait;
  layer.ending_share = forming > 0 ? ending * wait : 1;
  layer.ending_scale = layer.timed_places / layer.ending_share;
  layer.forming_scale = 1 / (1 - layer.ending_share);
}

std::optional<Tie> Network::attempt_to_end(std::uint32_t index, double uniform) {
  const Layer& layer = layers_[index];
  const TieId id =
      std::min(static_cast<TieId>(uniform * layer.ending_scale) + 1, layer.timed_places);
  if (!layer.ties.exists(id)) return std::nullopt;
  const Tie tie = tie_at(index, id);
  if (!layer.ending_chances.empty() &&
      !random_.chance(
          layer.ending_chances[pair_of(node(tie.first, index), node(tie.second, index))])) {
    return std::nullopt;
  }
  remove_tie(tie);
  return tie;
}

std::optional<Tie> Network::attempt_to_form(std::uint32_t index, double uniform) {
  const Layer& layer = layers_[index];
  const PartnerPools::Route& route =
      layer.pools.draw_route((uniform - layer.ending_share) * layer.forming_scale);
  const PersonId* first = layer.pools.draw_person(route.first, random_.uniform());
  const PersonId* second = layer.pools.draw_person(route.second, random_.uniform());
  if (first == nullptr || second == nullptr || first == second) return std::nullopt;

  const Node& a = node(*first, index);
  const Node& b = node(*second, index);
  const std::vector<Structure::NumericTerm>& terms = structure_->layers[index].numeric_terms;
  if (!terms.empty()) {
    double shortfall = route.numeric_bound;
    for (const Structure::NumericTerm& term : terms) {
      const int variable = term.form.variable;
      const double aged = variable == NumericForm::age ? age_clock() : 0;
      shortfall -=
          coefficients_[term.statistic] * term.applies[route.pair] *
          term.form.of(number(*first, a, variable) + aged, number(*second, b, variable) + aged);
    }
    if (unit_wait(random_) < shortfall) return std::nullopt;
  }
  if (b.degree > 0 && tied(layer, a, *second)) return std::nullopt;
  if (a.degree == degree_limit || b.degree == degree_limit) {
    throw InputError(
        "network: someone has reached {} ties in one layer; set max_degree, or check "
        "the coefficients",
        degree_limit);
  }
  return add_tie(index, *first, *second);
}

std::optional<TieChange> Network::next_change(double limit) {
  constexpr std::uint64_t hopeless_attempts = 50'000'000;
  for (std::uint64_t attempts = 0;; ++attempts) {
    if (stale_) {
      for (std::size_t index = 0; index < layer_count_; ++index) refresh(index);
      stale_ = false;
    }
    std::uint32_t index = 0;
    for (std::uint32_t other = 1; other < layer_count_; ++other) {
      if (layers_[other].next_attempt < layers_[index].next_attempt) index = other;
    }
    Layer& layer = layers_[index];
    if (layer.next_attempt >= std::min(limit, bounds_expire_)) {
      now_ = std::min(limit, bounds_expire_);
      if (now_ == limit) return std::nullopt;
      bounds_expire_ += 1;
      set_coefficients(std::vector<double>(coefficients_));
      continue;
    }
    now_ = layer.next_attempt;
    layer.next_attempt += unit_wait(random_) * layer.mean_wait;
    stale_ = --layer.patience <= 0;
    ++proposals_;
    const double uniform = random_.uniform();
    if (uniform < layer.ending_share) {
      if (const auto tie = attempt_to_end(index, uniform)) return TieChange{*tie, false};
    } else if (const auto tie = attempt_to_form(index, uniform)) {
      return TieChange{*tie, true};
    }
    if (attempts == hopeless_attempts) {
      throw InputError("network: its coefficients call for ties that the people cannot form");
    }
  }
}

void Network::run_until(double limit) {
  while (next_change(limit)) {
  }
}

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
  for (Layer& layer : layers_) layer.needs_weights = true;
  reseed(random_);
}

void Network::reseed(const Random& random) {
  random_ = random;
  for (Layer& layer : layers_) layer.attempt_rate = 0;
  stale_ = true;
}

}  // namespace epitie
