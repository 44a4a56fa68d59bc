// What programs of release 0.1.0 see of a network with several blocks. Nothing built in uses it.

#include <stdexcept>

#include "network/process/network.hpp"

namespace epitie {
namespace {

/// The pair of a block's strata that holds two people.
std::size_t pair_in(const Structure& block, const Traits& one, const Traits& other) {
  return block.pair(block.strata.of(one), block.strata.of(other));
}

}  // namespace

const Structure& Network::structure() const {
  return has_blocks_ ? structure_->as_one_block() : *structure_;
}

std::span<const double> Network::tallies() const {
  if (!has_blocks_) return tallies_;
  const Structure& whole = structure();
  const auto stratum_of = [&](PersonId person) {
    const auto is_theirs = [&](const Layer& layer, std::size_t stratum) {
      return layer.structure->strata.of(whole.strata.typical(stratum)) ==
             layer.stratum_of_kind[layer.nodes[person].kind];
    };
    std::size_t stratum = 0;
    while (
        stratum + 1 < whole.strata.size() &&
        !std::ranges::all_of(layers_, [&](const Layer& each) { return is_theirs(each, stratum); }))
      ++stratum;
    return stratum;
  };
  tallies_as_one_.assign(whole.tallies, 0);
  std::vector<std::size_t> strata(total_degrees_.size());
  for (PersonId person = 0; person < total_degrees_.size(); ++person) {
    if (total_degrees_[person] == vacant_place) continue;
    std::size_t kind = (strata[person] = stratum_of(person)) * whole.states;
    for (std::size_t layer = 0; layer < layer_count_; ++layer) {
      kind += whole.layers[layer].stride *
              std::min(degree(person, layer), whole.layers[layer].top_degree);
    }
    ++tallies_as_one_[kind];
  }
  for_each_tie([&](const Tie& tie) {
    ++tallies_as_one_[whole.tie_tally(tie.layer,
                                      whole.pair(strata[tie.first], strata[tie.second]))];
  });
  for (std::size_t layer = 0; layer < layer_count_; ++layer) {
    const std::vector<Structure::NumericTerm>& own = layers_[layer].shape->numeric_terms;
    for (std::size_t term = 0; term < own.size(); ++term) {
      tallies_as_one_[whole.layers[layer].numeric_terms[term].tally] =
          tallies_of(layer)[own[term].tally];
    }
  }
  return tallies_as_one_;
}

/// Each of a layer's counts goes to one of the finer pairs that it covers, so every sum over the
/// layer's own groups is right.
std::span<const double> Network::endings() const {
  if (!has_blocks_) return endings_;
  const Structure& whole = structure();
  endings_as_one_.assign(whole.tallies, 0);
  for (std::size_t layer = 0; layer < layer_count_; ++layer) {
    const Structure& block = structure_of(layer);
    block.for_each_pair([&](std::size_t pair, const Traits& one, const Traits& other) {
      endings_as_one_[whole.tie_tally(layer, pair_in(whole, one, other))] +=
          endings_of(layer)[block.tie_tally(layer, pair)];
    });
  }
  return endings_as_one_;
}

void Network::set_affinities(std::size_t layer, std::vector<double> factors) {
  const Structure& whole = structure();
  set_affinities(layer, [&](const Traits& one, const Traits& other) {
    return factors[pair_in(whole, one, other)];
  });
  whole.for_each_pair([&](std::size_t pair, const Traits& one, const Traits& other) {
    const Structure& block = structure_of(layer);
    const std::size_t own = pair_in(block, one, other);
    if (block.allowed[block.tie_tally(layer, own)] == 0 || affinities(layer)[own] == factors[pair])
      return;
    throw std::invalid_argument(
        "a module set affinities by groups that only another layer names; name them in this layer "
        "too, such as in its max_degree");
  });
}

}  // namespace epitie
