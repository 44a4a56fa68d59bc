// The network's bookkeeping. The process that drives it is in tie_process.cpp.

#include "network/process/network.hpp"

#include <algorithm>

namespace epitie {
namespace {

/// Whether a layer's only numeric term is the distance of every tie's age gap from a centre.
bool has_plain_age_gap(const Structure& structure, std::size_t layer) {
  const std::vector<Structure::NumericTerm>& terms = structure.layers[layer].numeric_terms;
  if (terms.size() != 1) return false;
  const NumericForm& form = terms.front().form;
  bool everywhere = true;
  structure.for_each_pair([&](std::size_t pair, const Traits&, const Traits&) {
    everywhere = everywhere && terms.front().applies[pair] == 1;
  });
  return everywhere && form.variable == NumericForm::age && form.absolute && form.first == 1 &&
         form.second == -1;
}

}  // namespace

Network::Network(std::shared_ptr<const Structure> structure, const People& people,
                 std::vector<double> coefficients, const Random& random)
    : structure_(std::move(structure)),
      layer_count_(structure_->layers.size()),
      strata_(structure_->strata.size()),
      first_male_kind_(structure_->kinds() / 2),
      numbers_each_(people.numbers_each()),
      coefficients_(std::move(coefficients)),
      tallies_(structure_->tallies),
      endings_(structure_->tallies),
      random_(random) {
  for (std::size_t kind = 0; kind < structure_->kinds(); ++kind) {
    stratum_of_kind_.push_back(static_cast<std::uint16_t>(kind / structure_->states));
  }
  const std::vector<double> ones(structure_->pairs(), 1);
  for (std::size_t layer = 0; layer < layer_count_; ++layer) {
    layers_.push_back({.shape = &structure_->layers[layer],
                       .first_tally = structure_->tie_tally(layer, 0),
                       .stride = structure_->layers[layer].stride,
                       .top_degree = structure_->layers[layer].top_degree,
                       .pools = PartnerPools(*structure_, layer, people.size()),
                       .durations = ones,
                       .affinities = ones});
    if (!has_plain_age_gap(*structure_, layer)) continue;
    const Structure::NumericTerm& term = structure_->layers[layer].numeric_terms.front();
    layers_.back().plain_age_gap = {term.statistic, term.tally, term.form.centre};
  }
  for (Layer& layer : layers_) layer.nodes.reserve(people.size() + people.size() / 8);
  beyond_cache_ = people.size() > 40'000;
  people.for_each([&](PersonId person) { add_person(person, people); });
}

void Network::count_eligible(std::size_t stratum, int sign) {
  for (std::size_t index = 0; index < layer_count_; ++index) {
    Layer& layer = layers_[index];
    layer.eligible += sign * structure_->layers[index].eligible[stratum];
    // `accepts` thins the proposals for an excess of up to 2%, and relies on that limit.
    if (layer.eligible < layer.timed_eligible ||
        layer.eligible > layer.timed_eligible + layer.timed_eligible / 50) {
      layer.needs_proposals = true;
    }
    if (layer.needs_proposals || layer.pools.bands_moved()) {
      freshness_.stale = true;
    }
  }
}

[[gnu::flatten]] void Network::add_person(PersonId person, const People& people) {
  if (layers_.front().nodes.size() <= person) {
    for (Layer& layer : layers_) layer.nodes.resize(person + 1);
    numbers_.resize((person + 1) * numbers_each_);
  }
  for (std::size_t i = 0; i < numbers_each_; ++i) {
    numbers_[person * numbers_each_ + i] = people.number(person, i);
  }
  const std::size_t stratum = structure_->strata.of(people.traits(person, now_));
  const auto kind = static_cast<std::uint16_t>(stratum * structure_->states);
  for (std::size_t layer = 0; layer < layer_count_; ++layer) {
    PartnerPools& pools = layers_[layer].pools;
    Node& added = node(person, layer) = {.birth = people.birth(person), .kind = kind};
    added.band = pools.band_of(number(person, added, pools.banded_variable()));
    seat(layers_[layer], pools.pool_of(kind, added.band), person, added);
  }
  ++tallies_[kind];
  count_eligible(stratum, 1);
}

void Network::remove_person(PersonId person) {
  const std::size_t kind = node(person, 0).kind;
  for (std::size_t layer = 0; layer < layer_count_; ++layer) {
    PartnerPools& pools = layers_[layer].pools;
    const Node& gone = node(person, layer);
    pools.remove(pools.pool_of(kind, gone.band), gone.position);
  }
  --tallies_[kind];
  count_eligible(stratum_of_kind_[kind], -1);
}

void Network::mark(PersonId person, bool marked) {
  for (Layer& layer : layers_) layer.nodes[person].marked = marked ? 1 : 0;
}

void Network::enlarge(Layer& layer, std::size_t pool) {
  layer.pools.enlarge(pool);
  if (layer.pools.outgrown()) freshness_.stale = true;
}

void Network::seat(Layer& layer, std::size_t pool, PersonId person, Node& seated) {
  if (layer.pools.is_full(pool)) enlarge(layer, pool);
  seated.position = layer.pools.add(pool, {seated.birth, person});
}

void Network::move_pool(Layer& layer, PersonId person, std::size_t kind) {
  Node& moving = layer.nodes[person];
  const std::size_t to = layer.pools.pool_of(kind, moving.band);
  layer.pools.remove(layer.pools.pool_of(moving.kind, moving.band), moving.position);
  moving.kind = static_cast<std::uint16_t>(kind);
  seat(layer, to, person, moving);
}

void Network::move_in_other_layers(const Layer& done, PersonId person, std::size_t kind) {
  for (Layer& layer : layers_) {
    if (&layer != &done) move_pool(layer, person, kind);
  }
}

void Network::change_kind(Layer& layer, PersonId person, std::size_t from, std::size_t to) {
  --tallies_[from];
  ++tallies_[to];
  move_pool(layer, person, to);
  if (layer_count_ > 1) [[unlikely]] {
    move_in_other_layers(layer, person, to);
  }
}

void Network::update_person(PersonId person, const People& people) {
  const std::size_t kind = node(person, 0).kind;
  const std::size_t stratum = structure_->strata.of(people.traits(person, now_));
  if (stratum == stratum_of_kind_[kind]) return;
  for_each_tie_of(person, [&](const Tie& tie) { tally_tie(layers_[tie.layer], tie, -1); });
  count_eligible(stratum_of_kind_[kind], -1);
  change_kind(layers_.front(), person, kind,
              stratum * structure_->states + kind % structure_->states);
  count_eligible(stratum, 1);
  for_each_tie_of(person, [&](const Tie& tie) { tally_tie(layers_[tie.layer], tie, 1); });
}

std::optional<Tie> Network::forbidden_tie(PersonId person) {
  const Structure& structure = *structure_;
  const std::size_t kind = node(person, 0).kind;
  std::vector<Tie> forbidden;
  std::vector<Tie> excess;
  for_each_tie_of(person, [&](const Tie& tie) {
    const std::size_t pair = pair_of(node(tie.first, 0), node(tie.second, 0));
    const std::size_t with_this_layer_alone =
        kind - kind % structure.states +
        structure.degree(kind, tie.layer) * structure.layers[tie.layer].stride;
    if (structure.allowed[structure.tie_tally(tie.layer, pair)] == 0 ||
        structure.allowed[with_this_layer_alone] == 0) {
      forbidden.push_back(tie);
    }
    if (structure.allowed[kind] == 0) excess.push_back(tie);
  });
  const std::vector<Tie>& choices = forbidden.empty() ? excess : forbidden;
  if (choices.empty()) return std::nullopt;
  return choices[random_.below(choices.size())];
}

std::size_t Network::pair_of(const Node& one, const Node& other) const {
  const std::size_t a = stratum_of_kind_[one.kind];
  const std::size_t b = stratum_of_kind_[other.kind];
  return std::max(a, b) * strata_ + std::min(a, b);
}

bool Network::tied(const Layer& layer, const Node& one, PersonId other) const {
  for (TieStore::End end = one.head; end != 0; end = layer.ties.next(end)) {
    if (layer.ties.person(end ^ 1) == other) return true;
  }
  return false;
}

bool Network::can_tie(std::size_t layer, PersonId one, PersonId other) const {
  const auto has_room = [&](const Node& end) {
    return end.degree < degree_limit &&
           structure_->allowed[structure_->raised(end.kind, layer)] != 0;
  };
  const Node& a = node(one, layer);
  const Node& b = node(other, layer);
  return one != other && structure_->allowed[structure_->tie_tally(layer, pair_of(a, b))] != 0 &&
         has_room(a) && has_room(b) && !tied(layers_[layer], a, other);
}

void Network::tally_numbers(const Layer& layer, const Tie& tie, double sign) {
  const Node& first = layer.nodes[tie.first];
  const Node& second = layer.nodes[tie.second];
  for (const Structure::NumericTerm& term : layer.shape->numeric_terms) {
    tallies_[term.tally] += sign * term.applies[pair_of(first, second)] *
                            term.form.of(number(tie.first, first, term.form.variable),
                                         number(tie.second, second, term.form.variable));
  }
}

std::size_t Network::tally_tie(const Layer& layer, const Tie& tie, double sign) {
  const Node& first = layer.nodes[tie.first];
  const Node& second = layer.nodes[tie.second];
  const std::size_t tally = layer.first_tally + pair_of(first, second);
  const double gap = static_cast<double>(second.birth) - first.birth;
  tallies_[tally] += sign;
  if (first.kind >= first_male_kind_ && second.kind < first_male_kind_) age_gap_sum_ += sign * gap;
  if (layer.plain_age_gap) [[likely]] {
    tallies_[layer.plain_age_gap->tally] += sign * std::abs(gap - layer.plain_age_gap->centre);
  } else if (!layer.shape->numeric_terms.empty()) {
    tally_numbers(layer, tie, sign);
  }
  return tally;
}

TieId Network::join(Layer& layer, PersonId one, PersonId other) {
  Node& first = layer.nodes[one];
  Node& second = layer.nodes[other];
  const TieId id = layer.ties.add(one, first.head, other, second.head);
  if (id > layer.timed_places) [[unlikely]] {
    layer.needs_endings = freshness_.stale = true;
  }
  tally_tie(layer, {.first = one, .second = other}, 1);
  const auto gain = [&](PersonId person, Node& end) {
    change_kind(layer, person, end.kind,
                end.kind + layer.stride * (end.degree++ < layer.top_degree));
  };
  gain(one, first);
  gain(other, second);
  ++changes_;
  return id;
}

void Network::part(Layer& layer, const Tie& tie) {
  Node& first = layer.nodes[tie.first];
  Node& second = layer.nodes[tie.second];
  ++endings_[tally_tie(layer, tie, -1)];
  layer.ties.remove(tie.id, first.head, second.head);
  const auto lose = [&](PersonId person, Node& end) {
    change_kind(layer, person, end.kind,
                end.kind - layer.stride * (--end.degree < layer.top_degree));
  };
  lose(tie.first, first);
  lose(tie.second, second);
  ++changes_;
}

Tie Network::add_tie(std::size_t layer, PersonId one, PersonId other) {
  if (stratum_of_kind_[node(one, layer).kind] < stratum_of_kind_[node(other, layer).kind]) {
    std::swap(one, other);
  }
  return {static_cast<std::uint32_t>(layer), join(layers_[layer], one, other), one, other};
}

[[gnu::flatten]] void Network::remove_tie(const Tie& tie) { part(layers_[tie.layer], tie); }

double Network::base(std::size_t statistic) const {
  return structure_->measures[statistic].base.of(tallies_);
}

double Network::count(std::size_t statistic) const {
  const Structure::Measure& measure = structure_->measures[statistic];
  const double aged = measure.drift == 0 ? 0 : measure.drift * age_clock() * base(statistic);
  return measure.count.of(tallies_) + aged;
}

int Network::degree(PersonId person) const {
  int total = 0;
  for (std::size_t layer = 0; layer < layer_count_; ++layer) total += degree(person, layer);
  return total;
}

std::optional<Tie> Network::find(std::size_t layer, TieId id) const {
  if (!layers_[layer].ties.exists(id)) return std::nullopt;
  return tie_at(static_cast<std::uint32_t>(layer), id);
}

std::optional<Tie> Network::any_tie_of(PersonId person) const {
  for (std::uint32_t layer = 0; layer < layer_count_; ++layer) {
    if (const TieStore::End head = node(person, layer).head; head != 0)
      return tie_at(layer, head / 2);
  }
  return std::nullopt;
}

}  // namespace epitie
