// The network's bookkeeping. The process that drives it is in tie_process.cpp.

#include "network/process/network.hpp"

#include <algorithm>
#include <numeric>
#include <set>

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
         form.second == -1 && !form.root;
}

}  // namespace

Network::Network(std::shared_ptr<const Structure> structure, const People& people,
                 std::vector<double> coefficients, const Random& random)
    : structure_(std::move(structure)),
      layer_count_(structure_->layers.size()),
      numbers_each_(people.numbers_each()),
      coefficients_(std::move(coefficients)),
      has_blocks_(structure_->blocks() > 1),
      random_(random) {
  std::vector<std::size_t> offsets;
  std::set<double> ages;
  for (std::size_t index = 0; index < structure_->blocks(); ++index) {
    const Structure& block = structure_->block(index);
    offsets.push_back(tallies_.size());
    tallies_.resize(tallies_.size() + block.tallies);
    ages.insert(block.strata.birthdays().begin(), block.strata.birthdays().end());
  }
  endings_ = cuts_ = moves_ = tallies_;
  birthdays_.assign(ages.begin(), ages.end());
  for (std::size_t layer = 0; layer < layer_count_; ++layer) {
    const Structure& block = structure_->block(structure_->block_of(layer));
    const std::size_t offset = offsets[structure_->block_of(layer)];
    const std::vector<double> ones(block.pairs(), 1);
    layers_.push_back({.structure = &block,
                       .shape = &block.layers[layer],
                       .stratum_of_kind = block.stratum_of_kind.data(),
                       .strata = block.strata.size(),
                       .first_male_kind = block.strata.first_male() * block.states,
                       .block_tallies = offset,
                       .first_tally = offset + block.tie_tally(layer, 0),
                       .is_joined = block.members.size() > 1,
                       .stride = block.layers[layer].stride,
                       .top_degree = block.layers[layer].top_degree,
                       .pools = PartnerPools(block, layer, people.size()),
                       .durations = ones,
                       .affinities = ones});
    if (!has_plain_age_gap(block, layer)) continue;
    const Structure::NumericTerm& term = block.layers[layer].numeric_terms.front();
    layers_.back().plain_age_gap = {term.statistic, offset + term.tally, term.form.centre};
  }
  for (Layer& layer : layers_) layer.nodes.reserve(people.size() + people.size() / 8);
  beyond_cache_ = people.size() > 40'000;
  people.for_each([&](PersonId person) { add_person(person, people); });
}

void Network::count_eligible(Layer& layer, std::size_t stratum, int sign) {
  layer.eligible += sign * layer.shape->eligible[stratum];
  // `accepts` thins the proposals for an excess of up to 2%, and relies on that limit.
  if (layer.eligible < layer.timed_eligible ||
      layer.eligible > layer.timed_eligible + layer.timed_eligible / 50) {
    layer.needs_proposals = true;
  }
  if (layer.needs_proposals || layer.pools.bands_moved()) freshness_.stale = true;
}

bool Network::is_eligible(PersonId person) const {
  return std::ranges::any_of(layers_, [&](const Layer& layer) {
    return layer.shape->eligible[layer.stratum_of_kind[layer.nodes[person].kind]] != 0;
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
    const std::size_t stratum = layer.structure->strata.of(people.traits(person, now_));
    const auto kind = static_cast<std::uint16_t>(stratum * layer.structure->states);
    Node& added = layer.nodes[person] = {.birth = people.birth(person), .kind = kind};
    added.band = layer.pools.band_of(number(person, added, layer.pools.banded_variable()));
    seat(layer, layer.pools.pool_of(kind, added.band), person, added);
    if (layer.shape->place == 0) ++tallies_[layer.block_tallies + kind];
    count_eligible(layer, stratum, 1);
  }
  eligible_of_sex_[is_male(person) ? 1 : 0] += is_eligible(person) ? 1 : 0;
}

void Network::remove_person(PersonId person) {
  eligible_of_sex_[is_male(person) ? 1 : 0] -= is_eligible(person) ? 1 : 0;
  if (has_blocks_) total_degrees_[person] = vacant_place;
  for (Layer& layer : layers_) {
    const Node& gone = layer.nodes[person];
    layer.pools.remove(layer.pools.pool_of(gone.kind, gone.band), gone.position);
    if (layer.shape->place == 0) --tallies_[layer.block_tallies + gone.kind];
    count_eligible(layer, layer.stratum_of_kind[gone.kind], -1);
  }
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
  for (const std::size_t index : done.structure->members) {
    if (&layers_[index] != &done) move_pool(layers_[index], person, kind);
  }
}

void Network::change_kind(Layer& layer, PersonId person, std::size_t from, std::size_t to) {
  --tallies_[layer.block_tallies + from];
  ++tallies_[layer.block_tallies + to];
  move_pool(layer, person, to);
  if (layer.is_joined) [[unlikely]] {
    move_in_other_layers(layer, person, to);
  }
}

void Network::update_person(PersonId person, const People& people) {
  const bool was_eligible = is_eligible(person);
  for (Layer& first : layers_) {
    if (first.shape->place != 0) continue;
    const Structure& block = *first.structure;
    const std::size_t kind = first.nodes[person].kind;
    const std::size_t stratum = block.strata.of(people.traits(person, now_));
    if (stratum == first.stratum_of_kind[kind]) continue;
    const auto count_person = [&](int sign) {
      for (const std::size_t index : block.members) {
        Layer& layer = layers_[index];
        const Node& own = layer.nodes[person];
        count_eligible(layer, layer.stratum_of_kind[own.kind], sign);
        for (auto end = own.head; end != 0; end = layer.ties.next(end)) {
          moves_[tally_tie(layer, tie_at(static_cast<std::uint32_t>(index), end / 2), sign)] +=
              sign;
        }
      }
    };
    count_person(-1);
    change_kind(first, person, kind, stratum * block.states + kind % block.states);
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

bool Network::tied(const Layer& layer, const Node& one, PersonId other) const {
  for (TieStore::End end = one.head; end != 0; end = layer.ties.next(end)) {
    if (layer.ties.person(end ^ 1) == other) return true;
  }
  return false;
}

bool Network::can_tie(std::size_t layer, PersonId one, PersonId other) const {
  const Structure& structure = structure_of(layer);
  const auto has_room = [&](const Node& end) {
    return end.degree < degree_limit && structure.allowed[structure.raised(end.kind, layer)] != 0;
  };
  const Node& a = node(one, layer);
  const Node& b = node(other, layer);
  return one != other &&
         structure.allowed[structure.tie_tally(layer, layers_[layer].pair_of(a, b))] != 0 &&
         has_room(a) && has_room(b) && !tied(layers_[layer], a, other);
}

void Network::tally_numbers(const Layer& layer, const Tie& tie, double sign) {
  const Node& first = layer.nodes[tie.first];
  const Node& second = layer.nodes[tie.second];
  for (const Structure::NumericTerm& term : layer.shape->numeric_terms) {
    if (term.form.root) continue;
    tallies_[layer.block_tallies + term.tally] +=
        sign * term.applies[layer.pair_of(first, second)] *
        term.form.of(number(tie.first, first, term.form.variable),
                     number(tie.second, second, term.form.variable));
  }
}

std::size_t Network::tally_tie(const Layer& layer, const Tie& tie, double sign) {
  const Node& first = layer.nodes[tie.first];
  const Node& second = layer.nodes[tie.second];
  const std::size_t tally = layer.first_tally + layer.pair_of(first, second);
  const double gap = static_cast<double>(second.birth) - first.birth;
  tallies_[tally] += sign;
  if (first.kind >= layer.first_male_kind && second.kind < layer.first_male_kind) {
    age_gap_sum_ += sign * gap;
  }
  if (layer.plain_age_gap) [[likely]] {
    tallies_[layer.plain_age_gap->tally] += sign * std::abs(gap - layer.plain_age_gap->centre);
  } else if (!layer.shape->numeric_terms.empty()) {
    tally_numbers(layer, tie, sign);
  }
  return tally;
}

void Network::count_total_degrees(PersonId one, PersonId other, int sign) {
  for (const PersonId person : {one, other}) {
    const int before = total_degrees_[person];
    total_degrees_[person] = static_cast<std::uint16_t>(before + sign);
    concurrent_of_sex_[is_male(person) ? 1 : 0] += before + before + sign == 3 ? sign : 0;
  }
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
  if (has_blocks_) count_total_degrees(one, other, 1);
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
  if (has_blocks_) count_total_degrees(tie.first, tie.second, -1);
  ++changes_;
}

Tie Network::add_tie(std::size_t layer, PersonId one, PersonId other) {
  const std::uint16_t* const strata = layers_[layer].stratum_of_kind;
  if (strata[node(one, layer).kind] < strata[node(other, layer).kind]) {
    std::swap(one, other);
  }
  return {static_cast<std::uint32_t>(layer), join(layers_[layer], one, other), one, other};
}

[[gnu::flatten]] void Network::remove_tie(const Tie& tie) { part(layers_[tie.layer], tie); }

void Network::count_as_cut(const Tie& tie) {
  const Layer& layer = layers_[tie.layer];
  ++cuts_[layer.first_tally + layer.pair_of(layer.nodes[tie.first], layer.nodes[tie.second])];
}

void Network::expect_contacts(std::size_t layer, std::span<const double> tallies) {
  const Structure& block = structure_of(layer);
  std::ranges::copy(tallies.subspan(block.kinds()),
                    &tallies_[layers_[layer].block_tallies + block.kinds()]);
}

double Network::base(std::size_t statistic) const {
  const std::size_t layer = structure_->measures[statistic].layer;
  return structure_of(layer).measures[statistic].base.of(tallies_of(layer));
}

double Network::count(std::size_t statistic) const {
  const std::size_t layer = structure_->measures[statistic].layer;
  const Structure::Measure& measure = structure_of(layer).measures[statistic];
  if (measure.is_recounted) return recount(statistic);
  const double aged = measure.drift == 0 ? 0 : measure.drift * age_clock() * base(statistic);
  return measure.count.of(tallies_of(layer)) + aged;
}

double Network::recount(std::size_t statistic) const {
  const Layer& layer = layers_[structure_->measures[statistic].layer];
  const Structure::NumericTerm& term =
      *std::ranges::find(layer.shape->numeric_terms, statistic, &Structure::NumericTerm::statistic);
  double total = 0;
  for (TieId id = 1; id <= layer.ties.places(); ++id) {
    if (!layer.ties.exists(id)) continue;
    const Node& first = layer.nodes[layer.ties.person(2 * id)];
    const Node& second = layer.nodes[layer.ties.person(2 * id + 1)];
    total += term.applies[layer.pair_of(first, second)] *
             term.form.of(age_clock() - first.birth, age_clock() - second.birth);
  }
  return total;
}

double Network::concurrent_of_sex(bool male) const {
  if (has_blocks_) return concurrent_of_sex_[male ? 1 : 0];
  const Structure& block = *structure_;
  const std::size_t first_male = block.strata.first_male();
  double people = 0;
  for (std::size_t stratum = male ? first_male : 0;
       stratum < (male ? block.strata.size() : first_male); ++stratum) {
    const double* const kinds = &tallies_[stratum * block.states];
    people += std::accumulate(kinds + 1, kinds + block.states, 0.0);
    for (const Layer& layer : layers_) people -= kinds[layer.stride];
  }
  return people;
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
