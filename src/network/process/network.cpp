// Building a network, and what can be asked of it.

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

bool is_man_woman(const Structure& structure, std::size_t layer) {
  bool always = true;
  structure.for_each_pair([&](std::size_t pair, const Traits& one, const Traits& other) {
    if (one.male() == other.male() && structure.allowed[structure.tie_tally(layer, pair)] != 0)
      always = false;
  });
  return always;
}

/// As `Sum::of`, in four parts that do not wait for each other.
double quick_sum(const Sum& sum, std::span<const double> tallies) {
  std::array<double, 4> parts{};
  std::size_t i = 0;
  const auto term = [&](std::size_t at) {
    return sum.terms[at].second * tallies[sum.terms[at].first];
  };
  for (; i + 4 <= sum.terms.size(); i += 4) {
    parts = {parts[0] + term(i), parts[1] + term(i + 1), parts[2] + term(i + 2),
             parts[3] + term(i + 3)};
  }
  for (; i < sum.terms.size(); ++i) parts[0] += term(i);
  return (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

/// A base that counts people, as a sum over strata. Empty for one that counts ties.
Sum by_stratum(const Sum& base, const Structure& block) {
  Sum sum;
  for (const auto& [tally, weight] : base.terms) {
    if (tally >= block.kinds()) return {};
    const std::size_t stratum = block.stratum_of_kind[tally];
    if (sum.terms.empty() || sum.terms.back().first != stratum)
      sum.terms.emplace_back(stratum, weight);
  }
  return sum;
}

/// What every tie of the layer adds to a sum, if that is all there is to it; otherwise 0.
double weight_of_every_tie(const Sum& sum, const Structure& block, std::size_t layer) {
  if (sum.terms.empty() || block.layers[layer].of_contacts) return 0;
  Sum every;
  block.for_each_pair([&](std::size_t pair, const Traits&, const Traits&) {
    const std::size_t tally = block.tie_tally(layer, pair);
    if (block.allowed[tally] != 0) every.terms.emplace_back(tally, sum.terms.front().second);
  });
  Sum possible = sum;
  std::erase_if(possible.terms, [&](const auto& term) { return block.allowed[term.first] == 0; });
  return possible.terms == every.terms ? sum.terms.front().second : 0;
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
    layers_.push_back({.index = static_cast<std::uint32_t>(layer),
                       .structure = &block,
                       .shape = &block.layers[layer],
                       .stratum_of_kind = block.stratum_of_kind.data(),
                       .strata = block.strata.size(),
                       .states = block.states,
                       .first_male_kind = block.strata.first_male() * block.states,
                       .block_tallies = offset,
                       .first_tally = offset + block.tie_tally(layer, 0),
                       .is_joined = block.members.size() > 1,
                       .leads_block = block.layers[layer].place == 0,
                       .forms_ties = block.layers[layer].forms_ties,
                       .stride = block.layers[layer].stride,
                       .top_degree = block.layers[layer].top_degree,
                       .pools = PartnerPools(block, layer, people.size()),
                       .heads = std::vector<double>(block.strata.size()),
                       .durations = ones,
                       .affinities = ones});
    Layer& added = layers_.back();
    if (has_plain_age_gap(block, layer)) {
      const Structure::NumericTerm& term = block.layers[layer].numeric_terms.front();
      added.plain_age_gap = {term.statistic, offset + term.tally, term.form.centre};
    }
    added.is_by_sex = added.strata == 2 && block.strata.first_male() == 1 &&
                      added.shape->eligible[0] != 0 && added.shape->eligible[1] != 0;
    added.is_plain = added.forms_ties && !added.is_joined && is_man_woman(block, layer) &&
                     (added.plain_age_gap || added.shape->numeric_terms.empty());
  }
  for (Layer& layer : layers_) layer.nodes.reserve(people.size() + people.size() / 8);
  for (std::size_t statistic = 0; statistic < structure_->measures.size(); ++statistic) {
    const std::size_t layer = structure_->measures[statistic].layer;
    const Structure& block = structure_of(layer);
    const Structure::Measure& measure = block.measures[statistic];
    shortcuts_.push_back({by_stratum(measure.base, block),
                          weight_of_every_tie(measure.base, block, layer),
                          weight_of_every_tie(measure.count, block, layer)});
  }
  has_one_plain_layer_ = layer_count_ == 1 && layers_.front().is_plain;
  beyond_cache_ = people.size() > 40'000;
  people.for_each([&](PersonId person) { add_person(person, people); });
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
         has_room(a) && has_room(b) && !layers_[layer].tied(a, other);
}

void Network::expect_contacts(std::size_t layer, std::span<const double> tallies) {
  const Structure& block = structure_of(layer);
  std::ranges::copy(tallies.subspan(block.kinds()),
                    &tallies_[layers_[layer].block_tallies + block.kinds()]);
}

double Network::base(std::size_t statistic) const {
  const std::size_t layer = structure_->measures[statistic].layer;
  const Shortcut& shortcut = shortcuts_[statistic];
  if (shortcut.base_per_tie != 0) return shortcut.base_per_tie * static_cast<double>(ties(layer));
  if (!shortcut.base_of_heads.terms.empty())
    return quick_sum(shortcut.base_of_heads, layers_[layer].heads);
  return quick_sum(structure_of(layer).measures[statistic].base, tallies_of(layer));
}

double Network::count(std::size_t statistic) const {
  const std::size_t layer = structure_->measures[statistic].layer;
  const Structure::Measure& measure = structure_of(layer).measures[statistic];
  if (measure.is_recounted) return recount(statistic);
  if (const double each = shortcuts_[statistic].count_per_tie; each != 0)
    return each * static_cast<double>(ties(layer));
  const double aged = measure.drift == 0 ? 0 : measure.drift * age_clock() * base(statistic);
  return quick_sum(measure.count, tallies_of(layer)) + aged;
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
