#include "network/process/partner_pools.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace epitie {

PartnerPools::PartnerPools(const Structure& structure, std::size_t layer, std::size_t people)
    : layer_(layer) {
  choose_bands(structure, people);
  sort_kinds_into_classes(structure);
  pools_.resize(structure.strata.size() * band_starts_.size() * classes_);
  weights_.resize(pools_.size());
  cell_weights_.resize(pools_.size());
}

void PartnerPools::offer(Pool& pool, std::uint32_t seats) {
  if (seats > pool.seats.capacity()) {
    pool.seats.reserve(seats + seats / 4);
    pool.vacant.reserve(seats + seats / 4);
  }
  if (seats < pool.offered) {
    std::uint32_t kept = 0;
    for (const std::uint32_t position : std::span(pool.vacant).first(pool.vacancies)) {
      pool.vacant[kept] = position;
      kept += position < seats ? 1 : 0;
    }
    for (const Seat& withdrawn : std::span(pool.seats).subspan(seats)) {
      if (withdrawn.person == nobody) continue;
      pool.seats[pool.vacant[--kept]] = withdrawn;
      reseated_.emplace_back(withdrawn.person, pool.vacant[kept]);
    }
    pool.vacancies = kept;
  }
  pool.seats.resize(seats);
  pool.vacant.resize(seats);
  for (std::uint32_t added = seats; added > pool.offered;) pool.vacant[pool.vacancies++] = --added;
  pool.offered = seats;
}

void PartnerPools::enlarge(std::size_t pool) {
  offer(pools_[pool], pools_[pool].offered + pools_[pool].offered / 8 + 1);
  outgrown_ = outgrown_ || weights_[pool] != 0;
}

/// Narrow bands waste fewer proposals on thinning, but small cells waste more on empty seats.
void PartnerPools::choose_bands(const Structure& structure, std::size_t people) {
  const std::vector<Structure::NumericTerm>& terms = structure.layers[layer_].numeric_terms;
  if (terms.empty()) return;
  variable_ = terms.front().form.variable;
  for (const Structure::NumericTerm& term : terms)
    variable_ = std::min(variable_, term.form.variable);
  const auto strata = static_cast<double>(structure.strata.size());
  const double bands = std::floor(
      std::min({std::sqrt(static_cast<double>(people) / strata / 50), 128 / strata, 40.0}));
  const Range& range = structure.range_of(variable_);
  if (bands < 3 || range.high == range.low) return;
  // Birth cohorts take the bands in turn, so one band is spare while the oldest cohort leaves.
  band_width_ = 1.001 * (range.high - range.low) / (bands - 1);
  band_starts_.assign(static_cast<std::size_t>(bands), missing);
}

void PartnerPools::sort_kinds_into_classes(const Structure& structure) {
  std::vector<std::vector<std::pair<std::size_t, double>>> values(structure.kinds());
  for (std::size_t statistic = 0; statistic < structure.measures.size(); ++statistic) {
    for (const auto& [tally, weight] : structure.measures[statistic].count.terms) {
      if (tally < structure.kinds()) values[tally].emplace_back(statistic, weight);
    }
  }
  constexpr std::size_t blocked = ~0U;
  first_pool_.assign(structure.kinds(), blocked);
  class_kinds_.resize(structure.strata.size());
  std::map<std::pair<std::size_t, std::map<std::size_t, double>>, std::size_t> classes;
  for (std::size_t kind = 0; kind < structure.kinds(); ++kind) {
    const std::size_t next = structure.raised(kind, layer_);
    if (structure.allowed[next] == 0 || !structure.layers[layer_].forms_ties) continue;
    std::map<std::size_t, double> change(values[next].begin(), values[next].end());
    for (const auto& [statistic, weight] : values[kind]) change[statistic] -= weight;
    std::erase_if(change, [](const auto& entry) { return entry.second == 0; });
    std::vector<std::size_t>& known = class_kinds_[kind / structure.states];
    const auto [found, is_new] =
        classes.try_emplace({kind / structure.states, change}, known.size());
    if (is_new) known.push_back(kind);
    first_pool_[kind] = found->second;
    classes_ = std::max(classes_, found->second + 1);
  }
  classes_ = std::max<std::size_t>(classes_, 1) + 1;
  for (std::size_t kind = 0; kind < structure.kinds(); ++kind) {
    first_pool_[kind] = std::min(first_pool_[kind], classes_ - 1) +
                        kind / structure.states * band_starts_.size() * classes_;
  }
}

std::uint8_t PartnerPools::band_of(double number) {
  if (band_width_ == 0) return 0;
  // Entrants come in long runs of one band.
  const double last_start = band_starts_[last_band_];
  if (number >= last_start && number < last_start + band_width_) return last_band_;
  const double index = std::floor(number / band_width_);
  const auto bands = static_cast<double>(band_starts_.size());
  const auto band = static_cast<std::uint8_t>(index - bands * std::floor(index / bands));
  bands_moved_ = bands_moved_ || band_starts_[band] != index * band_width_;
  band_starts_[band] = index * band_width_;
  return last_band_ = band;
}

Range PartnerPools::range_in_band(const Structure& structure, int variable, std::size_t band,
                                  double age_clock) const {
  if (variable != variable_ || band_width_ == 0) return structure.range_of(variable);
  const double low = band_starts_[band] + (variable == NumericForm::age ? age_clock : 0);
  return {low, low + band_width_};
}

void PartnerPools::add_routes(const Structure& structure, std::span<const double> coefficients,
                              std::size_t one, std::size_t other, double rate, double age_clock) {
  const std::size_t bands = band_starts_.size();
  const auto pair = static_cast<std::uint32_t>(structure.pair(one, other));
  for (std::size_t a = 0; a < bands; ++a) {
    for (std::size_t b = 0; b < (one == other ? a + 1 : bands); ++b) {
      if (std::isnan(band_starts_[a]) || std::isnan(band_starts_[b])) continue;
      double bound = 0;
      for (const Structure::NumericTerm& term : structure.layers[layer_].numeric_terms) {
        // The network reweighs at least once a year, if ageing changes a term.
        const auto numbers = [&](std::size_t band) {
          Range range = range_in_band(structure, term.form.variable, band, age_clock);
          if (term.form.root) range.high += 1;
          return range;
        };
        Range range = term.form.over(numbers(a), numbers(b));
        range.high += term.form.drift();
        const double coefficient = coefficients[term.statistic] * term.applies[pair];
        bound += coefficient * (coefficient > 0 ? range.high : range.low);
      }
      routes_.push_back({static_cast<std::uint32_t>((one * bands + a) * classes_),
                         static_cast<std::uint32_t>((other * bands + b) * classes_), pair, bound});
      // Within one cell, each pair can be drawn in two orders.
      route_rates_.push_back(rate * std::exp(bound) * (one == other && a == b ? 0.5 : 1));
    }
  }
}

void PartnerPools::reweigh(const Structure& structure, std::span<const double> coefficients,
                           std::span<const double> pair_rates, double age_clock) {
  std::vector<double>& score = scratch_;  // by tally: what each unit of it adds to the log odds
  score.assign(structure.tallies, 0);
  for (std::size_t statistic = 0; statistic < coefficients.size(); ++statistic) {
    for (const auto& [tally, weight] : structure.measures[statistic].count.terms) {
      score[tally] += coefficients[statistic] * weight;
    }
  }
  routes_.clear();
  route_rates_.clear();
  const std::size_t bands = band_starts_.size();
  for (std::size_t one = 0; one < structure.strata.size(); ++one) {
    for (std::size_t index = 0; index < class_kinds_[one].size(); ++index) {
      const std::size_t kind = class_kinds_[one][index];
      const double weight = std::exp(score[structure.raised(kind, layer_)] - score[kind]);
      for (std::size_t band = 0; band < bands; ++band) {
        weights_[(one * bands + band) * classes_ + index] = weight;
      }
    }
    for (std::size_t other = 0; other <= one && structure.layers[layer_].forms_ties; ++other) {
      const std::size_t pair = structure.pair(one, other);
      const std::size_t tally = structure.tie_tally(layer_, pair);
      if (structure.allowed[tally] == 0 || pair_rates[pair] == 0) continue;
      add_routes(structure, coefficients, one, other, pair_rates[pair] * std::exp(score[tally]),
                 age_clock);
    }
  }
  bands_moved_ = false;
  renew_seats();
}

/// Gives each pool spare seats for `slack` standard deviations of its size, and returns the weight
/// of all the seats. A light pool's seats are seldom drawn, so it can have more.
double PartnerPools::renew_cell(std::size_t first_pool, double slack) {
  const std::size_t end = first_pool + open_pools();
  double variance = 0;
  for (std::size_t i = first_pool; i < end; ++i) {
    variance += weights_[i] * weights_[i] * pools_[i].people();
  }
  const double spare_weight = slack * std::sqrt(variance) / static_cast<double>(4 * open_pools());
  double total = 0;
  for (std::size_t i = first_pool; i < end; ++i) {
    if (weights_[i] == 0) continue;
    Pool& pool = pools_[i];
    const std::uint32_t people = pool.people();
    const double cheap = std::min(8 + 0.5 * people, spare_weight / weights_[i]);
    const auto spare = static_cast<std::uint32_t>(std::max(slack * std::sqrt(people), cheap));
    // Withdrawing seats moves people, so it waits until it is worth while.
    if (pool.vacancies < spare - spare / 3 || pool.vacancies > spare + spare / 2) {
      offer(pool, people + spare);
    }
    total += weights_[i] * pool.offered;
  }
  double so_far = 0;
  for (std::size_t i = first_pool; i < end; ++i) {
    so_far += weights_[i] * pools_[i].offered;
    pools_[i].share_so_far =
        static_cast<std::int64_t>(0x1p32 * (so_far < total ? so_far / total : 1));
  }
  return total;
}

void PartnerPools::renew_seats() {
  reseated_.clear();
  // More where a rebuild costs more.
  const double slack = 1.8 + std::sqrt(static_cast<double>(routes_.size())) / 16;
  for (std::size_t first = 0; first < pools_.size(); first += classes_) {
    cell_weights_[first] = renew_cell(first, slack);
  }
  scratch_.resize(routes_.size());
  for (std::size_t i = 0; i < routes_.size(); ++i) {
    scratch_[i] =
        route_rates_[i] * cell_weights_[routes_[i].first] * cell_weights_[routes_[i].second];
  }
  rate_ = table_.assign(scratch_);
  outgrown_ = false;
}

}  // namespace epitie
