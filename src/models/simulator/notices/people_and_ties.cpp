#include <algorithm>

#include "core/text.hpp"
#include "models/simulator/notices/keys.hpp"

namespace epitie {
namespace {

/// Whether any key or text in `value`, outside the attribute's own table, has one of these words.
bool mentions_any(const Value& value, const Value* own, const std::vector<std::string>& words) {
  const auto has_word = [&](std::string text) {
    std::ranges::replace(text, '=', ' ');
    return std::ranges::any_of(words, [&](const std::string& word) {
      return (" " + text + " ").find(" " + word + " ") != std::string::npos;
    });
  };
  if (value.text()) return has_word(*value.text());
  if (value.list()) {
    return std::ranges::any_of(*value.list(),
                               [&](const Value& item) { return mentions_any(item, own, words); });
  }
  return value.entries() && std::ranges::any_of(*value.entries(), [&](const auto& entry) {
           return &entry.second != own &&
                  (has_word(entry.first) || mentions_any(entry.second, own, words));
         });
}

void note_attributes(const ReadKeys& keys) {
  const Value& scenario = keys.plan.scenario;
  keys.ignore_if(
      keys.has("population.age_groups") && !mentions_any(scenario, nullptr, {"age_group"}),
      "population", {"age_groups"}, "no term of the network names age_group");
  if (keys.is("export.people", true)) return;
  for (const std::string& name : keys.in.section("population").section("attributes").names("")) {
    std::vector<std::string> words{name};
    const Vocabulary& vocabulary = keys.plan.population->vocabulary;
    if (const auto category = vocabulary.find_category(name)) {
      const std::vector<std::string>& levels = vocabulary.categories[*category].levels;
      words.insert(words.end(), levels.begin(), levels.end());
    }
    const std::string key = subkey("population.attributes", name);
    keys.ignore_if(!mentions_any(scenario, scenario.find(key), words), key, {""},
                   "no other key names this attribute or its levels");
  }
}

void note_population(const ReadKeys& keys) {
  const Population& population = *keys.plan.population;
  const bool closed = population.turnover == Population::Turnover::closed;
  keys.ignore_if(closed, "population",
                 {"entry_rate", "max_size", "life_table", "remove_aids_deaths", "mortality_year",
                  "mortality_scale"},
                 "population.turnover is \"closed\"");
  keys.ignore_if(population.turnover == Population::Turnover::constant, "population",
                 {"entry_rate", "max_size"}, "population.turnover is \"constant\"");
  keys.ignore_if(!keys.has("population.country") && !keys.has("population.life_table"),
                 "population", {"remove_aids_deaths", "mortality_year"},
                 "the default life table is for one year");
  keys.ignore_if(population.rows_have_ages, "population", {"ages"},
                 "population.people gives the ages");
  keys.ignore_if(population.drawn.empty() && population.vocabulary.categories.size() == 1 &&
                     population.vocabulary.numbers.empty(),
                 "population.inherit", {"attributes"}, "people have no attributes");
  const auto has_allowances = [&](const LayerSpec& layer) {
    return keys.is(subkey("network", layer.name) + ".rule", "allowance");
  };
  keys.ignore_if(std::ranges::none_of(keys.plan.network.layers, has_allowances),
                 "population.inherit", {"allowance"}, "no layer has the rule allowance");
  if (!closed && keys.has("population.country") && !keys.has("population.life_table") &&
      keys.is("population.remove_aids_deaths", false) && !keys.has("infection") &&
      keys.ever("hiv.initial_prevalence")) {
    keys.in.warn("population.remove_aids_deaths",
                 "counts AIDS deaths twice: the country's death rates include them, and the "
                 "simulation adds its own");
  }
  note_attributes(keys);
}

void note_layer(const ReadKeys& keys, std::size_t index) {
  const Plan& plan = keys.plan;
  const LayerSpec& layer = plan.network.layers[index];
  const std::string table = subkey("network", layer.name);
  bool has_target = false;
  bool has_tie_coefficient = false;
  for (const Statistic& statistic : plan.network.statistics) {
    if (statistic.layer != index) continue;
    has_target = has_target || !statistic.coefficient;
    has_tie_coefficient =
        has_tie_coefficient || (statistic.coefficient && statistic.counts_all_ties);
  }
  keys.ignore_if(!has_target, table, {"hold"}, "the layer has no target to hold");
  keys.ignore_if(!has_tie_coefficient, table, {"coefficient_size", "statnet_step"},
                 "the layer's number of ties is not given as a coefficient");
  keys.ignore_if(plan.population->turnover == Population::Turnover::closed, table, {"exit_rate"},
                 "population.turnover is \"closed\"");
  keys.ignore_if(!keys.has(table + ".age_gap.spread"), table, {"age_gap.centre"},
                 "the layer has no age_gap.spread around it; age_gap.mean sets the mean gap");
  for (const char* key : {".duration", ".max_degree", ".act_rate", ".condom_use"}) {
    keys.ignore_outside(table + key, layer.eligible,
                        "nobody in that group is eligible for the layer");
  }
  keys.ignore_if(keys.is(table + ".rule", "share") && keys.span(table + ".max_degree").low >= 1,
                 table, {"max_degree"}, "under the rule share nobody has two ties");
  const Acts::Layer& acts = plan.acts.layers[index];
  keys.ignore_if(acts.at_start == 0 && !keys.ever(plan.values[acts.rate].key), table,
                 {"condom_use"}, "the layer's ties have no acts");
  keys.ignore_if(!keys.ever("acts.condom_efficacy"), table, {"condom_use"},
                 "acts.condom_efficacy is 0");
}

void note_acts(const ReadKeys& keys) {
  const Plan& plan = keys.plan;
  bool shares_rate = false;
  bool uses_condoms = keys.ever("commercial_sex.condom_use");
  bool varies_by_person = keys.ever("acts.dilution");
  double most_ties = 0;
  for (std::size_t index = 0; index < plan.network.layers.size(); ++index) {
    const Acts::Layer& layer = plan.acts.layers[index];
    const Value* own = plan.scenario.find(plan.values[layer.rate].key);
    shares_rate = shares_rate || plan.values[layer.rate].key == "acts.rate" ||
                  (layer.at_start == 0 && own != nullptr && own->entries());
    uses_condoms = uses_condoms || keys.ever(plan.values[layer.condom_use].key);
    varies_by_person = varies_by_person || plan.values[layer.rate].parts.size() > 1;
    if (plan.network.layers[index].of_contacts) continue;
    most_ties += plan.values[plan.network.layers[index].max_degree].highest();
  }
  keys.ignore_if(!shares_rate, "acts", {"rate"},
                 "every layer has its own act_rate or acts_at_start");
  keys.ignore_if(!uses_condoms, "acts", {"condom_efficacy"}, "nobody uses condoms");
  keys.ignore_if(most_ties <= 1, "acts", {"dilution"}, "nobody can have two ties");
  keys.ignore_if(!varies_by_person, "acts", {"set_by"},
                 "acts do not differ by group or by the number of ties");
}

}  // namespace

void note_people_and_ties(const ReadKeys& keys) {
  note_population(keys);
  for (std::size_t index = 0; index < keys.plan.network.layers.size(); ++index)
    note_layer(keys, index);
  note_acts(keys);
}

}  // namespace epitie
