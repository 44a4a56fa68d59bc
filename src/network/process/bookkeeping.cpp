#include "network/process/bookkeeping.hpp"

namespace epitie {

void Network::enlarge(Layer& layer, std::size_t pool) {
  layer.pools.enlarge(pool);
  layer.follow_reseated();
  if (layer.pools.outgrown()) freshness_.stale = true;
}

[[gnu::flatten]] void Network::move_in_other_layers(const Layer& done, PersonId person,
                                                    std::size_t kind) {
  for (const std::size_t index : done.structure->members) {
    if (index == done.index) continue;
    Layer& layer = layers_[index];
    Node& moving = layer.nodes[person];
    const std::size_t from = layer.pools.pool_of(moving.kind, moving.band);
    const std::size_t to = layer.pools.pool_of(kind, moving.band);
    moving.kind = static_cast<std::uint16_t>(kind);
    if (from == to || !layer.forms_ties) continue;
    layer.pools.remove(from, moving.position);
    seat(layer, to, person, moving);
  }
}

void Network::tally_numbers(const Layer& layer, PersonId one, PersonId other, double sign) {
  const Node& first = layer.nodes[one];
  const Node& second = layer.nodes[other];
  for (const Structure::NumericTerm& term : layer.shape->numeric_terms) {
    if (term.form.root) continue;
    tallies_[layer.block_tallies + term.tally] +=
        sign * term.applies[layer.pair_of(first, second)] *
        term.form.of(number(one, first, term.form.variable),
                     number(other, second, term.form.variable));
  }
}

[[gnu::flatten]] Tie Network::add_tie(std::size_t layer, PersonId one, PersonId other) {
  const std::uint16_t* const strata = layers_[layer].stratum_of_kind;
  if (strata[node(one, layer).kind] < strata[node(other, layer).kind]) {
    std::swap(one, other);
  }
  return {static_cast<std::uint32_t>(layer), join<false>(layers_[layer], one, other), one, other};
}

[[gnu::flatten]] void Network::remove_tie(const Tie& tie) {
  Layer& layer = layers_[tie.layer];
  layer.is_plain ? part<true>(layer, tie.id, tie.first, tie.second)
                 : part<false>(layer, tie.id, tie.first, tie.second);
}

void Network::count_as_cut(const Tie& tie) {
  const Layer& layer = layers_[tie.layer];
  ++cuts_[layer.first_tally + layer.pair_of(layer.nodes[tie.first], layer.nodes[tie.second])];
}

}  // namespace epitie
