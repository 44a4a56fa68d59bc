#include "network/holding/duration_holder.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace epitie {

DurationHolder::DurationHolder(const NetworkSpec& spec, std::size_t layer, const Structure& block,
                               const VaryingValues& values)
    : layer_(layer) {
  const Varying& duration = values[spec.layers[layer].duration];
  std::map<std::pair<std::size_t, std::size_t>, TieClass> found;
  block.for_each_pair([&](std::size_t pair, const Traits& one, const Traits& other) {
    const std::pair parts{duration.part_of(one), duration.part_of(other)};
    found.try_emplace(std::minmax(parts.first, parts.second), TieClass{one, other})
        .first->second.pairs.push_back(pair);
  });
  // The life table's rate counts for as much as a few cuts, until there are more.
  constexpr double first_cuts = 5;
  const double first_rate = 2 * spec.layers[layer].exit_rate.per_year;
  for (auto& entry : found) {
    entry.second.recent_cuts = first_cuts;
    entry.second.recent_tie_years = first_rate > 0 ? first_cuts / first_rate : infinity;
    classes_.push_back(std::move(entry.second));
  }
}

void DurationHolder::look(const Network& network) {
  constexpr double memory = 3;  // years
  constexpr double fewest_cuts = 20;
  const Structure& block = network.structure_of(layer_);
  const double elapsed = std::isinf(looked_at_) ? 0 : network.now() - looked_at_;
  looked_at_ = network.now();
  for (TieClass& each : classes_) {
    double ties = 0;
    double cuts = 0;
    for (const std::size_t pair : each.pairs) {
      ties += network.tallies_of(layer_)[block.tie_tally(layer_, pair)];
      cuts += network.cuts_of(layer_)[block.tie_tally(layer_, pair)];
    }
    const double kept = each.recent_cuts > fewest_cuts ? std::exp(-elapsed / memory) : 1;
    each.recent_tie_years = kept * each.recent_tie_years + elapsed * (ties + each.ties) / 2;
    each.recent_cuts = kept * each.recent_cuts + cuts - each.cuts;
    each.ties = ties;
    each.cuts = cuts;
  }
}

void DurationHolder::adjust(const NetworkSpec& spec, const VaryingValues& values,
                            Network& network) {
  const LayerSpec& layer = spec.layers[layer_];
  const Varying& duration = values[layer.duration];
  bool changed = false;
  for (TieClass& each : classes_) {
    if (each.duration > 0 && !values.any_scheduled()) break;
    const double present = duration.of_tie(each.one, each.other);
    changed = std::exchange(each.duration, present) != present || changed;
  }
  if (changed) network.set_durations(layer_, duration, layer.exit_rate);
  if (layer.has_given_exit_rate || layer.exit_rate.per_year == 0) return;
  // Soon at first, since the life table can be far out.
  const bool is_due =
      network.now() >= looked_at_ + std::clamp(looked_at_, 20 / days_per_year, 180 / days_per_year);
  if (is_due) look(network);
  if (!is_due && !changed) return;
  std::vector<double> rates(network.structure_of(layer_).pairs());
  for (const TieClass& each : classes_) {
    for (const std::size_t pair : each.pairs) {
      rates[pair] = 1 / each.duration - each.recent_cuts / each.recent_tie_years;
    }
  }
  network.set_ending_rates(layer_, rates);
}

}  // namespace epitie
