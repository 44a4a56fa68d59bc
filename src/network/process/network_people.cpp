// People come, change and go.

#include <algorithm>

#include "network/process/bookkeeping.hpp"

namespace epitie {

void Network::count_head(Layer& layer, std::size_t stratum, int sign) {
  layer.heads[stratum] += sign;
  layer.eligible += layer.is_by_sex ? sign : sign * layer.shape->eligible[stratum];
  if (!layer.forms_ties) return;
  // Proposals are thinned for an excess of up to 2%, which `Proposals::ample` covers.
  if (layer.eligible < layer.timed_eligible ||
      layer.eligible > layer.timed_eligible + layer.timed_eligible / 50) {
    layer.needs_proposals = true;
  }
  if (layer.needs_proposals || layer.pools.bands_moved()) freshness_.stale = true;
}

bool Network::is_eligible(PersonId person) const {
  return std::ranges::any_of(layers_, [&](const Layer& layer) {
    return layer.is_by_sex ||
           layer.shape->eligible[layer.stratum_of_kind[layer.nodes[person].kind]] != 0;
  });
}

[[gnu::flatten]] void Network::add_person(PersonId person, const People& people) {
  if (layers_.front().nodes.size() <= person) {
    for (Layer& layer : layers_) layer.nodes.resize(person + 1);
    numbers_.resize((person + 1) * numbers_each_);
    if (has_blocks_) total_degrees_.resize(person + 1, vacant_place);
  }
  if (has_blocks_) total_degrees_[person] = 0;
  for (std::size_t i = 0; i < numbers_each_; ++i) {
    numbers_[person * numbers_each_ + i] = people.number(person, i);
  }
  for (Layer& layer : layers_) {
    const std::size_t stratum = layer.is_by_sex
                                    ? static_cast<std::size_t>(people.male(person))
                                    : layer.structure->strata.of(people.traits(person, now_));
    const auto kind = static_cast<std::uint16_t>(stratum * layer.states);
    Node& added = layer.nodes[person] = {.birth = people.birth(person), .kind = kind};
    if (layer.forms_ties) {
      added.band = layer.pools.band_of(number(person, added, layer.pools.banded_variable()));
      layer.pools.allow_for_birth(added.birth);
      seat(layer, layer.pools.pool_of(kind, added.band), person, added);
    }
    if (layer.leads_block) ++tallies_[layer.block_tallies + kind];
    count_head(layer, stratum, 1);
  }
  eligible_of_sex_[is_male(person) ? 1 : 0] += is_eligible(person) ? 1 : 0;
}

[[gnu::flatten]] void Network::remove_person(PersonId person) {
  eligible_of_sex_[is_male(person) ? 1 : 0] -= is_eligible(person) ? 1 : 0;
  if (has_blocks_) total_degrees_[person] = vacant_place;
  for (Layer& layer : layers_) {
    const Node& gone = layer.nodes[person];
    if (layer.forms_ties)
      layer.pools.remove(layer.pools.pool_of(gone.kind, gone.band), gone.position);
    if (layer.leads_block) --tallies_[layer.block_tallies + gone.kind];
    count_head(layer, layer.stratum_of_kind[gone.kind], -1);
  }
}

void Network::mark(PersonId person, bool marked) {
  for (Layer& layer : layers_) layer.nodes[person].marked = marked ? 1 : 0;
}

void Network::count_ties_as_moved(const Layer& layer, PersonId person, int sign) {
  for (auto end = layer.nodes[person].head; end != 0; end = layer.ties.next(end)) {
    moves_[tally_tie<false>(layer, layer.ties.first(end / 2), layer.ties.second(end / 2), sign)] +=
        sign;
  }
}

[[gnu::flatten]] void Network::update_person(PersonId person, const People& people) {
  prefetch_ties_of(person);
  const bool was_eligible = is_eligible(person);
  for (Layer& first : layers_) {
    if (!first.leads_block) continue;
    const Structure& block = *first.structure;
    const std::size_t kind = first.nodes[person].kind;
    const std::size_t stratum = block.strata.of(people.traits(person, now_));
    if (stratum == first.stratum_of_kind[kind]) continue;
    const auto count_person = [&](int sign) {
      for (const std::size_t index : block.members) {
        Layer& layer = layers_[index];
        count_head(layer, layer.stratum_of_kind[layer.nodes[person].kind], sign);
        count_ties_as_moved(layer, person, sign);
      }
    };
    count_person(-1);
    change_kind<false>(first, person, first.nodes[person],
                       stratum * block.states + kind % block.states);
    count_person(1);
  }
  eligible_of_sex_[is_male(person) ? 1 : 0] +=
      (is_eligible(person) ? 1 : 0) - (was_eligible ? 1 : 0);
}

std::optional<Tie> Network::forbidden_tie(PersonId person) {
  std::vector<Tie> forbidden;
  std::vector<Tie> excess;
  for_each_tie_of(person, [&](const Tie& tie) {
    const Layer& layer = layers_[tie.layer];
    const Structure& structure = *layer.structure;
    const std::size_t kind = layer.nodes[person].kind;
    const std::size_t pair = layer.pair_of(layer.nodes[tie.first], layer.nodes[tie.second]);
    if (structure.allowed[structure.tie_tally(tie.layer, pair)] == 0) {
      forbidden.push_back(tie);
    } else if (structure.allowed[kind] == 0) {
      const std::size_t with_this_layer_alone =
          kind - kind % structure.states + structure.degree(kind, tie.layer) * layer.stride;
      (structure.allowed[with_this_layer_alone] == 0 ? forbidden : excess).push_back(tie);
    }
  });
  const std::vector<Tie>& choices = forbidden.empty() ? excess : forbidden;
  if (choices.empty()) return std::nullopt;
  return choices[random_.below(choices.size())];
}

}  // namespace epitie
