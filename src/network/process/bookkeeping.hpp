#pragma once

// What a new or ended tie changes in a network. It is a header so that the tie process can inline
// it.

#include "network/process/network.hpp"

namespace epitie {

inline void Network::seat(Layer& layer, std::size_t pool, PersonId person, Node& seated) {
  if (layer.pools.is_full(pool)) [[unlikely]] {
    enlarge(layer, pool);
  }
  const PartnerPools::Seat& vacant = layer.pools.seating().next_seat(pool);
  if (layer.proposals.may_name(vacant)) [[unlikely]] {
    layer.proposals.revive(vacant, now_);
  }
  seated.position = layer.pools.add(pool, {seated.birth, person});
}

template <bool plain>
void Network::change_kind(Layer& layer, PersonId person, Node& changing, std::size_t kind) {
  const std::size_t before = changing.kind;
  const std::size_t from = layer.pools.pool_of(before, changing.band);
  const std::size_t to = layer.pools.pool_of(kind, changing.band);
  changing.kind = static_cast<std::uint16_t>(kind);
  double* const people = &tallies_[layer.block_tallies];
  --people[before];
  ++people[kind];
  if (plain || layer.forms_ties) {
    layer.pools.remove(from, changing.position);
    seat(layer, to, person, changing);
  }
  if (!plain && layer.is_joined) move_in_other_layers(layer, person, kind);
}

template <bool plain>
std::size_t Network::tally_tie(const Layer& layer, PersonId one, PersonId other, double sign) {
  const Node& first = layer.nodes[one];
  const Node& second = layer.nodes[other];
  const std::size_t tally =
      layer.first_tally +
      (plain ? layer.stratum_of_kind[first.kind] * layer.strata + layer.stratum_of_kind[second.kind]
             : layer.pair_of(first, second));
  const double gap = static_cast<double>(second.birth) - first.birth;
  tallies_[tally] += sign;
  if (plain || (first.kind >= layer.first_male_kind && second.kind < layer.first_male_kind)) {
    age_gap_sum_ += sign * gap;
  }
  if (layer.plain_age_gap) [[likely]] {
    tallies_[layer.plain_age_gap->tally] += sign * std::abs(gap - layer.plain_age_gap->centre);
  } else if (!plain && !layer.shape->numeric_terms.empty()) {
    tally_numbers(layer, one, other, sign);
  }
  return tally;
}

inline void Network::count_total_degree(const Layer& layer, PersonId person, int sign) {
  const int before = total_degrees_[person];
  total_degrees_[person] = static_cast<std::uint16_t>(before + sign);
  const bool male = layer.nodes[person].kind >= layer.first_male_kind;
  concurrent_of_sex_[male ? 1 : 0] += static_cast<int>(before + before + sign == 3) * sign;
}

template <bool plain>
TieId Network::join(Layer& layer, PersonId one, PersonId other) {
  Node& first = layer.nodes[one];
  Node& second = layer.nodes[other];
  if (layer.ties.is_full()) [[unlikely]] {
    layer.needs_endings = freshness_.stale = true;
  }
  const TieId id = layer.ties.add(one, first.head, other, second.head);
  tally_tie<plain>(layer, one, other, 1);
  const auto gain = [&](PersonId person, Node& end) {
    const std::size_t stride = plain ? 1 : layer.stride;
    change_kind<plain>(layer, person, end, end.kind + stride * (end.degree++ < layer.top_degree));
  };
  gain(one, first);
  gain(other, second);
  if (has_blocks_) {
    count_total_degree(layer, one, 1);
    count_total_degree(layer, other, 1);
  }
  ++changes_;
  return id;
}

template <bool plain>
void Network::part(Layer& layer, TieId id, PersonId one, PersonId other) {
  Node& first = layer.nodes[one];
  Node& second = layer.nodes[other];
  ++endings_[tally_tie<plain>(layer, one, other, -1)];
  layer.ties.remove(id, first.head, second.head);
  const auto lose = [&](PersonId person, Node& end) {
    const std::size_t stride = plain ? 1 : layer.stride;
    change_kind<plain>(layer, person, end, end.kind - stride * (--end.degree < layer.top_degree));
  };
  lose(one, first);
  lose(other, second);
  if (has_blocks_) {
    count_total_degree(layer, one, -1);
    count_total_degree(layer, other, -1);
  }
  ++changes_;
}

}  // namespace epitie
