#include "network/process/partner_pools.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace epitie {

PartnerPools::PartnerPools(const Structure& structure, std::size_t layer, std::size_t people)
    : layer_(layer) {
  choose_bands(structure, people);
  sort_kinds_into_classes(structure);
  const std::size_t pools = structure.strata.size() * band_starts_.size() * classes_;
  seating_ = Seating(pools, structure.layers[layer].forms_ties ? people : 0);
  weights_.resize(pools);
  shares_so_far_.resize(pools);
}

void PartnerPools::enlarge(std::size_t pool) {
  seating_.forget_reseated();
  const bool moved = seating_.offer(pool, seating_.offered(pool) + seating_.offered(pool) / 8 + 1);
  outgrown_ = outgrown_ || moved || weights_[pool] != 0;
}

/// Narrow bands waste fewer proposals on thinning, but small cells waste more on empty seats.
void PartnerPools::choose_bands(const Structure& structure, std::size_t people) {
  const std::vector<Structure::NumericTerm>& terms = structure.layers[layer_].numeric_terms;
  if (terms.empty() || !structure.layers[layer_].forms_ties) return;
  variable_ = terms.front().form.variable;
  for (const Structure::NumericTerm& term : terms)
    variable_ = std::min(variable_, term.form.variable);
  // Strata that differ only in age share out the bands, and so add few cells.
  std::set<Levels> beside_each_other;
  for (std::size_t stratum = 0; stratum < structure.strata.size(); ++stratum) {
    if (structure.layers[layer_].eligible[stratum] == 0) continue;
    beside_each_other.insert(structure.strata.typical(stratum).levels);
  }
  const auto all_strata = static_cast<double>(structure.strata.size());
  const double strata = variable_ == NumericForm::age
                            ? std::max(static_cast<double>(beside_each_other.size()), 1.0)
                            : all_strata;
  const double bands = std::floor(std::min({std::sqrt(static_cast<double>(people) / strata / 60),
                                            128 / strata, 1024 / all_strata, 40.0}));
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
  constexpr std::uint32_t blocked = ~0U;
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
    first_pool_[kind] = std::min<std::size_t>(first_pool_[kind], classes_ - 1) +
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

/// Where the bounds of a pair of strata begin. Pairs to which the same terms apply share them.
std::size_t PartnerPools::bounds_for(const Structure& structure,
                                     std::span<const double> coefficients, std::size_t pair,
                                     double age_clock) {
  const std::vector<Structure::NumericTerm>& terms = structure.layers[layer_].numeric_terms;
  const std::size_t bands = band_starts_.size();
  for (std::size_t table = 0; table < bounded_pairs_.size(); ++table) {
    const auto applies_alike = [&](const Structure::NumericTerm& term) {
      return term.applies[pair] == term.applies[bounded_pairs_[table]];
    };
    if (std::ranges::all_of(terms, applies_alike)) return table * bands * bands;
  }
  bounded_pairs_.push_back(pair);
  const std::size_t first = bounds_.size();
  bounds_.resize(first + bands * bands);
  for (std::size_t a = 0; a < bands; ++a) {
    for (std::size_t b = 0; b < bands; ++b) {
      if (std::isnan(band_starts_[a]) || std::isnan(band_starts_[b])) continue;
      double bound = 0;
      for (const Structure::NumericTerm& term : terms) {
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
      const auto rounded_up = static_cast<float>(bound + std::abs(bound) * 0x1p-23);
      bounds_[first + a * bands + b] = {rounded_up, std::exp(static_cast<double>(rounded_up))};
    }
  }
  return first;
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
  links_.clear();
  bounds_.clear();
  bounded_pairs_.clear();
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
      links_.push_back({static_cast<std::uint32_t>(one), static_cast<std::uint32_t>(other),
                        static_cast<std::uint32_t>(pair),
                        bounds_for(structure, coefficients, pair, age_clock),
                        pair_rates[pair] * std::exp(score[tally])});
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
  std::uint32_t seats = 0;
  for (std::size_t i = first_pool; i < end; ++i) {
    variance += weights_[i] * weights_[i] * seating_.people(i);
    seats |= seating_.offered(i);
  }
  if (seats == 0) return 0;
  const double spare_weight = slack * std::sqrt(variance) / static_cast<double>(4 * open_pools());
  double total = 0;
  for (std::size_t i = first_pool; i < end; ++i) {
    if (weights_[i] == 0) continue;
    const std::uint32_t people = seating_.people(i);
    const double cheap = std::min(8 + 0.5 * people, spare_weight / weights_[i]);
    const auto spare = static_cast<std::uint32_t>(std::max(slack * std::sqrt(people), cheap));
    // Withdrawing seats moves people, so it waits until it is worth while.
    if (seating_.vacancies(i) < spare - spare / 3 || seating_.vacancies(i) > spare + spare / 2) {
      seating_.offer(i, people + spare);
    }
    total += weights_[i] * seating_.offered(i);
  }
  double so_far = 0;
  for (std::size_t i = first_pool; i < end; ++i) {
    so_far += weights_[i] * seating_.offered(i);
    shares_so_far_[i] = static_cast<std::int64_t>(0x1p32 * (so_far < total ? so_far / total : 1));
  }
  return total;
}

/// Between the cells that have weight, with their rates in `scratch_`.
void PartnerPools::list_routes() {
  const auto cells_of = [&](std::size_t stratum) {
    return std::span(cells_).subspan(first_cell_[stratum],
                                     first_cell_[stratum + 1] - first_cell_[stratum]);
  };
  std::size_t count = 0;
  for (const Link& link : links_) {
    const std::size_t cells = cells_of(link.one).size();
    count += link.one == link.other ? cells * (cells + 1) / 2 : cells * cells_of(link.other).size();
  }
  routes_.resize(count);
  scratch_.resize(count);
  std::size_t next = 0;
  for (const Link& link : links_) {
    for (const Cell& a : cells_of(link.one)) {
      const Bound* const bounds = &bounds_[link.first_bound + a.band * band_starts_.size()];
      const double rate = link.rate * a.weight;
      for (const Cell& b : cells_of(link.other)) {
        routes_[next] = {a.first_pool, b.first_pool, link.pair, bounds[b.band].score};
        scratch_[next++] = rate * bounds[b.band].factor * b.weight;
        if (&a != &b) continue;
        scratch_[next - 1] /= 2;  // within one cell, each pair can be drawn in two orders
        break;
      }
    }
  }
}

void PartnerPools::renew_seats() {
  seating_.forget_reseated();
  // More where a rebuild costs more.
  const double slack = 1.8 + std::sqrt(static_cast<double>(routes_.size())) / 16;
  cells_.clear();
  first_cell_.assign(1, 0);
  for (std::uint32_t first = 0; first < seating_.pools();) {
    for (std::uint32_t band = 0; band < band_starts_.size(); ++band, first += classes_) {
      const double weight = renew_cell(first, slack);
      if (weight != 0) cells_.push_back({band, first, weight});
    }
    first_cell_.push_back(cells_.size());
  }
  list_routes();
  rate_ = table_.assign(scratch_);
  outgrown_ = false;
}

}  // namespace epitie
