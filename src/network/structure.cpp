#include "network/structure.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "core/error.hpp"
#include "core/text.hpp"

namespace epitie {

namespace {

std::vector<std::size_t> all_layers(const NetworkSpec& spec) {
  std::vector<std::size_t> layers(spec.layers.size());
  std::iota(layers.begin(), layers.end(), 0);
  return layers;
}

}  // namespace

Strata strata_of(const NetworkSpec& spec, const Population& population,
                 const Vocabulary& vocabulary, std::span<const std::size_t> layers) {
  std::vector<Group> groups;
  std::vector<std::string> keys;
  Strata::Scope scope{.male_share = population.male_share};
  for (const std::size_t index : layers) {
    const LayerSpec& layer = spec.layers[index];
    groups.insert(groups.end(), layer.groups.begin(), layer.groups.end());
    scope.eligible.push_back(layer.eligible);
    keys.push_back(subkey("network", layer.name));
  }
  scope.owner = join(keys, " with ");
  return {groups, vocabulary, population.entry_age, population.exit_age, scope};
}

std::function<const Structure&()> joined_later(const NetworkSpec& spec,
                                               const Population& population,
                                               const Vocabulary& vocabulary,
                                               const VaryingValues& values) {
  struct Later {
    std::once_flag once;
    std::optional<Structure> whole;
  };
  Population ages_only;
  ages_only.male_share = population.male_share;
  ages_only.entry_age = population.entry_age;
  ages_only.exit_age = population.exit_age;
  return [=, later = std::make_shared<Later>()]() -> const Structure& {
    std::call_once(later->once, [&] { later->whole.emplace(spec, ages_only, vocabulary, values); });
    return later->whole.value();
  };
}

Structure::Structure(const NetworkSpec& spec, const Population& population,
                     const Vocabulary& vocabulary, const VaryingValues& values)
    : Structure(spec, population, vocabulary, values, all_layers(spec)) {}

Structure::Structure(const NetworkSpec& spec, const Population& population,
                     const Vocabulary& vocabulary, const VaryingValues& values,
                     std::vector<std::size_t> layers_in_block)
    : strata(strata_of(spec, population, vocabulary, layers_in_block)),
      layers(spec.layers.size()),
      ages{population.entry_age, population.exit_age},
      members(std::move(layers_in_block)) {
  for (const NumericAttribute& number : vocabulary.numbers) {
    number_ranges.push_back({number.lowest, number.highest});
  }
  lay_out_kinds(spec, values);
  apply_constraints(spec, values);
  for (const Statistic& statistic : spec.statistics) {
    if (has(statistic.layer)) statistics.push_back(measures.size());
    measures.push_back(has(statistic.layer) ? compile(statistic) : Measure{statistic.layer});
  }
  allowed.resize(tallies, 1);
  for (Layer& layer : layers) layer.eligible.resize(strata.size());
}

std::size_t Structure::block_of(std::size_t layer) const {
  std::size_t index = 0;
  while (index < blocks() && !block(index).has(layer)) ++index;
  return index < blocks() ? index : 0;
}

const NumericForm* Structure::form_of(std::size_t statistic) const {
  const std::vector<NumericTerm>& terms = layers[measures[statistic].layer].numeric_terms;
  const auto term = std::ranges::find(terms, statistic, &NumericTerm::statistic);
  return term == terms.end() ? nullptr : &term->form;
}

void Structure::lay_out_kinds(const NetworkSpec& spec, const VaryingValues& values) {
  constexpr std::size_t kind_limit = 65'535;
  for (Layer& absent : layers) {
    absent.forms_ties = false;
    absent.place = members.size();
  }
  std::size_t place = 0;
  for (const std::size_t index : members) {
    // One degree past what the terms and caps name, so that it can be told apart and forbidden.
    int top = 2;
    for (const Statistic& statistic : spec.statistics) {
      if (statistic.layer == index) top = std::max(top, statistic.top_degree + 1);
    }
    for (const Varying::Part& cap : values[spec.layers[index].max_degree].parts) {
      if (std::isfinite(cap.now)) top = std::max(top, static_cast<int>(cap.now) + 1);
    }
    layers[index] = {.top_degree = top,
                     .stride = states,
                     .forms_ties = spec.layers[index].forms_ties,
                     .of_contacts = spec.layers[index].of_contacts,
                     .place = place++};
    states *= static_cast<std::size_t>(top) + 1;
  }
  if (kinds() > kind_limit) {
    throw InputError(
        "network: its groups and the degrees named in each layer cross into {} "
        "combinations, and the limit is {}; use fewer layers, groups or degrees",
        kinds(), kind_limit);
  }
  tallies = tie_tally(layers.size(), 0);
  for (std::size_t kind = 0; kind < kinds(); ++kind) {
    stratum_of_kind.push_back(static_cast<std::uint16_t>(kind / states));
  }
}

void Structure::apply_constraints(const NetworkSpec& spec, const VaryingValues& values) {
  allowed.assign(tallies, 0);
  std::fill_n(allowed.begin(), kinds(), 1);
  for (const std::size_t index : members) {
    const LayerSpec& layer = spec.layers[index];
    for (std::size_t stratum = 0; stratum < strata.size(); ++stratum) {
      const Traits& traits = strata.typical(stratum);
      const bool eligible = layer.eligible.contains(traits);
      const double cap = eligible ? values[layer.max_degree].of(traits) : 0;
      layers[index].eligible.push_back(eligible ? 1 : 0);
      for (std::size_t kind = stratum * states; kind < (stratum + 1) * states; ++kind) {
        if (degree(kind, index) > cap) allowed[kind] = 0;
      }
    }
    for_each_pair([&](std::size_t place, const Traits& one, const Traits& other) {
      allowed[tie_tally(index, place)] = layer.permits(one, other) ? 1 : 0;
    });
  }
}

Structure::Measure Structure::compile(const Statistic& statistic) {
  Measure measure{.layer = statistic.layer, .counts_all_ties = statistic.counts_all_ties};
  const auto add = [&](Sum& sum, std::size_t tally, double weight) {
    if (weight != 0 && allowed[tally] != 0) sum.terms.emplace_back(tally, weight);
  };
  std::vector<int> degrees(layers.size());
  for (std::size_t kind = 0; kind < kinds(); ++kind) {
    const Traits& traits = strata.typical(kind / states);
    for (const std::size_t index : members) degrees[index] = degree(kind, index);
    if (statistic.of_person) add(measure.count, kind, statistic.of_person(traits, degrees));
    if (statistic.base_of_person) add(measure.base, kind, statistic.base_of_person(traits));
  }
  std::vector<double> applies(pairs());
  for_each_pair([&](std::size_t place, const Traits& one, const Traits& other) {
    const std::size_t tally = tie_tally(statistic.layer, place);
    applies[place] = statistic.of_tie ? statistic.of_tie(one, other) : 0;
    if (!statistic.numeric) add(measure.count, tally, applies[place]);
    if (statistic.base_of_tie) add(measure.base, tally, statistic.base_of_tie(one, other));
  });
  if (statistic.numeric) {
    layers[statistic.layer].numeric_terms.push_back(
        {*statistic.numeric, measures.size(), tallies, std::move(applies)});
    measure.count.terms.emplace_back(tallies++, 1);
    measure.is_recounted = statistic.numeric->root && !layers[statistic.layer].of_contacts;
    if (!measure.base.terms.empty() && !layers[statistic.layer].of_contacts) {
      measure.drift = statistic.numeric->drift() / measure.base.terms.front().second;
    }
  }
  return measure;
}

}  // namespace epitie
