#include "network/equations/formation.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace epitie {
namespace {

using Change = std::vector<Features::Entry>;

Change change_between(const Features& features, std::size_t kind, std::size_t next) {
  std::map<std::size_t, double> sums;
  for (const auto& [feature, value] : features.counts[next]) sums[feature] += value;
  for (const auto& [feature, value] : features.counts[kind]) sums[feature] -= value;
  Change change;
  for (const auto& [feature, value] : sums) {
    if (value != 0) change.push_back({feature, value});
  }
  return change;
}

}  // namespace

Formation::Formation(const Structure& block, Types types, double slack)
    : block_(&block),
      features_(std::make_shared<const Features>(block)),
      only_rises_(features_->size, true),
      types_(std::move(types)),
      slack_(slack) {
  if (types_.axes().empty()) types_.list_every_stratum(block);
  counted_ = Matrix(types_.size(), block.states);
  std::vector<std::vector<Change>> changes;
  for (const std::size_t layer : block.members) {
    pairs_.emplace_back(block, layer, types_);
    std::vector<Change>& by_kind = changes.emplace_back(block.kinds());
    for (std::size_t kind = 0; kind < block.kinds(); ++kind) {
      if (block.allowed[block.raised(kind, layer)] == 0) continue;
      by_kind[kind] = change_between(*features_, kind, block.raised(kind, layer));
      for (const auto& [feature, value] : by_kind[kind]) {
        if (value < 0) only_rises_[feature] = false;
      }
    }
  }
  changes_ = std::make_shared<const std::vector<std::vector<Change>>>(std::move(changes));
}

void Formation::recount(const People& people, double now,
                        const std::function<std::size_t(PersonId)>& kind_of) {
  if (types_.axes().empty()) return;
  std::vector<std::uint16_t> kinds(people.slots());
  std::vector<std::size_t> found(people.slots(), Types::none);
  people.for_each([&](PersonId person) {
    kinds[person] = static_cast<std::uint16_t>(kind_of(person));
    found[person] = block_->stratum_of_kind[kinds[person]];
  });
  types_.recount(*block_, people, now, found);
  counted_ = Matrix(types_.size(), block_->states);
  people.for_each([&](PersonId person) {
    ++counted_[found[person]]
              [kinds[person] - block_->stratum_of_kind[kinds[person]] * block_->states];
  });
  for (PairSums& pairs : pairs_) pairs.forget();
}

bool Formation::misses_someone(std::span<const double> tallies) const {
  std::vector<bool> listed(block_->strata.size());
  for (std::size_t type = 0; type < types_.size(); ++type) listed[types_[type].stratum] = true;
  for (std::size_t kind = 0; kind < block_->kinds(); ++kind) {
    if (tallies[kind] > 0 && !listed[block_->stratum_of_kind[kind]]) return true;
  }
  return false;
}

void Formation::take(std::span<const double> tallies, std::vector<std::vector<double>> pair_rates) {
  pair_rates_ = std::move(pair_rates);
  const std::size_t states = block_->states;
  // A kind with few people at the last count is spread like the rest of its stratum.
  constexpr double borrowed_people = 5;
  std::vector<double> in_stratum(block_->strata.size());
  for (std::size_t type = 0; type < types_.size(); ++type) {
    in_stratum[types_[type].stratum] += types_[type].people + 1e-9;
  }
  present_ = counted_;
  std::vector<double> in_kind(block_->kinds());
  for (std::size_t type = 0; type < types_.size(); ++type) {
    const std::size_t stratum = types_[type].stratum;
    for (std::size_t state = 0; state < states; ++state) {
      present_[type][state] += borrowed_people * (types_[type].people + 1e-9) / in_stratum[stratum];
      in_kind[stratum * states + state] += present_[type][state];
    }
  }
  people_.assign(types_.size(), 0);
  for (std::size_t type = 0; type < types_.size(); ++type) {
    for (std::size_t state = 0; state < states; ++state) {
      const std::size_t kind = types_[type].stratum * states + state;
      people_[type] += present_[type][state] *= tallies[kind] / in_kind[kind];
    }
  }
}

void Formation::move_to(std::span<const double> coefficients) {
  const std::size_t size = features_->size;
  flows_.assign(2 * size, 0);
  derivatives_ = Matrix(2 * size, size);
  new_ties_.assign(block_->tallies, 0);
  for (std::size_t place = 0; place < pairs_.size(); ++place) add_layer(place, coefficients);
  for (std::size_t place = 0; place < size; ++place) {
    const Structure::Measure& measure = block_->measures[block_->statistics[place]];
    if (counts_ties(*block_, block_->statistics[place]))
      flows_[place] = measure.count.of(new_ties_);
    if (is_over_ties(*block_, block_->statistics[place]))
      flows_[size + place] = measure.base.of(new_ties_);
  }
}

void Formation::add_layer(std::size_t place, std::span<const double> coefficients) {
  const std::size_t layer = block_->members[place];
  const std::size_t size = features_->size;
  const std::vector<Change>& changes = (*changes_)[place];
  std::vector<double> weights(block_->kinds());
  for (std::size_t kind = 0; kind < weights.size(); ++kind) {
    if (block_->allowed[block_->raised(kind, layer)] == 0) continue;
    double score = 0;
    for (const auto& [feature, value] : changes[kind]) score += coefficients[feature] * value;
    weights[kind] = score == 0 ? 1 : std::exp(score);
  }
  std::vector<double> appeals(types_.size());
  for (std::size_t type = 0; type < types_.size(); ++type) {
    if (people_[type] == 0) continue;
    appeals[type] = std::inner_product(present_[type].begin(), present_[type].end(),
                                       &weights[types_[type].stratum * block_->states], 0.0) /
                    people_[type];
  }
  PairSums& pairs = pairs_[place];
  pairs.sum(*block_, *features_, types_,
            {coefficients, people_, appeals, pair_rates_[place], false, slack_}, new_ties_);
  for (std::size_t feature = 0; feature < 2 * size; ++feature) {
    add_scaled(derivatives_[feature], pairs.moments[feature], 1);
  }

  // A tie adds to the terms on people at both its ends. These are the means of that at one end.
  Matrix gains(types_.size(), size);
  bool has_gains = false;
  for (std::size_t type = 0; type < types_.size(); ++type) {
    for (std::size_t state = 0; state < block_->states && appeals[type] > 0; ++state) {
      const std::size_t kind = types_[type].stratum * block_->states + state;
      const double share = present_[type][state] * weights[kind] / (people_[type] * appeals[type]);
      for (const auto& [feature, value] : changes[kind]) {
        has_gains = true;
        gains[type][feature] += share * value;
        flows_[feature] += pairs.ends[type] * share * value;
        for (const Features::Entry& other : changes[kind]) {
          derivatives_[feature][other.feature] += pairs.ends[type] * share * value * other.value;
        }
      }
    }
  }
  std::vector<double> at_far_end(size);
  for (std::size_t type = 0; type < types_.size() && has_gains; ++type) {
    std::ranges::copy(pairs.feature_slopes[type].first(size), at_far_end.begin());
    for (std::size_t other = 0; other < types_.size(); ++other) {
      if (pairs.slopes[type][other] != 0)
        add_scaled(at_far_end, gains[other], pairs.slopes[type][other]);
    }
    for (std::size_t feature = 0; feature < 2 * size; ++feature) {
      add_scaled(derivatives_[feature], gains[type], pairs.feature_slopes[type][feature]);
      if (feature < size) add_scaled(derivatives_[feature], at_far_end, gains[type][feature]);
    }
  }
}

}  // namespace epitie
