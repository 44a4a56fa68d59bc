#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "network/contact_keys.hpp"
#include "network/foreign_terms.hpp"
#include "network/structure.hpp"
#include "network/term_reader.hpp"
#include "population/files/life_table_file.hpp"

namespace epitie {

#define EPITIE_ENTRY(name) void read_##name(const TermReader&);
#include "terms.inc"
#undef EPITIE_ENTRY

namespace {

constexpr std::size_t max_layers = 6;

void note_groups(const TermReader& term, VaryingId id) {
  for (const Varying::Part& part : term.varying.values[id].parts) {
    term.spec.add_group(term.layer_index, part.group);
  }
}

/// `permitted.region = { north = ["north", "east"], ... }`
std::vector<std::vector<std::pair<Group, Group>>> read_permitted(const TermReader& term) {
  std::vector<std::vector<std::pair<Group, Group>>> rules;
  const TermReader table = term.section("permitted");
  for (const std::string& category : table.in.names("category")) {
    const std::vector<NamedGroup> levels = table.partition(category);
    const std::optional<Value> matrix = table.in.section(category).structured(
        {.help = "For each level (the man's, in man-woman ties), the list of levels that it may be "
                 "tied to"},
        ParameterType::table);
    if (!matrix) continue;
    rules.emplace_back();
    for (const auto& [row, partners] : table.table_at(toml_key(category), *matrix)) {
      const std::string key = subkey(toml_key(category), row);
      if (!partners.list()) table.in.refuse(key, "should be a list of levels");
      for (const Value& partner : *partners.list()) {
        rules.back().emplace_back(
            table.level(key, levels, row),
            table.level(key, levels, partner.text() ? *partner.text() : partner.to_toml()));
      }
    }
  }
  return rules;
}

void read_constraints(const TermReader& term, LayerSpec& layer) {
  const ParameterReader& in = term.in;
  layer.eligible = term.varying.vocabulary.group(
      in, "eligible",
      in.text({.key = "eligible",
               .fallback = "all",
               .help = "The group that takes part in the layer, such as \"18-35\". Ties end when "
                       "someone leaves it"}));
  term.spec.add_group(term.layer_index, layer.eligible);
  layer.man_woman =
      in.choice({.key = "pairs", .fallback = "man-woman", .help = "Which sexes may be tied"},
                {"man-woman", "any"}) == "man-woman";
  layer.permits = [rules = read_permitted(term), eligible = layer.eligible,
                   by_sex = layer.man_woman](const Traits& one, const Traits& other) {
    const auto matches = [&](const auto& pair) {
      return pair_matches(pair.first, pair.second, by_sex, one, other);
    };
    return eligible.contains(one) && eligible.contains(other) &&
           (!by_sex || one.male() != other.male()) &&
           std::all_of(rules.begin(), rules.end(), [&](const auto& rule) {
             return std::any_of(rule.begin(), rule.end(), matches);
           });
  };
  layer.max_degree = term.varying.read(in,
                                       {.key = "max_degree",
                                        .range = {0, 30},
                                        .unit = "ties",
                                        .help = "Most ties that one person can have in the layer"},
                                       Dimension::none, infinity);
  note_groups(term, layer.max_degree);
  for (const Varying::Part& part : term.varying.values[layer.max_degree].parts) {
    in.require(part.schedule.years.empty() && part.now == std::floor(part.now), "max_degree",
               "should be a whole number, and cannot follow a schedule");
  }
}

std::string read_rule(const ParameterReader& in) {
  if (!in.has("rule")) return "random-graph";
  return in.choice({.key = "rule",
                    .fallback = "random-graph",
                    .help = "How ties form. random-graph: fitted to the layer's targets. contacts: "
                            "one-off contacts at partner_rate, with no duration. share: singles "
                            "pair up until a share of people have a tie. allowance: out of each "
                            "person's yearly allowance of partners"},
                   {"random-graph", "contacts", "share", "allowance"});
}

void read_dissolution(const TermReader& term, Rate extra_exit_rate, LayerSpec& layer) {
  const ParameterReader& in = term.in;
  layer.duration = term.varying.read(in,
                                     {.key = "duration",
                                      .range = {0.01 / days_per_year, 1000},
                                      .help = "Mean duration of a tie, however it ends; under the "
                                              "rules share and allowance, if nobody leaves",
                                      .primary = true},
                                     Dimension::time);
  note_groups(term, layer.duration);
  if (!layer.forms_ties) return;
  const std::optional<Rate> given = in.optional_rate(
      {.key = "exit_rate",
       .range = non_negative,
       .help = "How fast people leave the layer, which ends ties too. By default it is measured "
               "as the run goes, so that the duration holds"});
  layer.has_given_exit_rate = given.has_value();
  if (term.population.turnover != Population::Turnover::closed) {
    const Rate derived = term.population.exit_rate(layer.eligible, term.varying.start_year);
    layer.exit_rate = given.value_or(Rate{derived.per_year + extra_exit_rate.per_year});
  }
  double longest = 0;
  for (const Varying::Part& part : term.varying.values[layer.duration].parts) {
    longest = std::max(longest, part.schedule.before);
    for (const double years : part.schedule.values) longest = std::max(longest, years);
  }
  const Duration limit{1 / (2 * layer.exit_rate.per_year)};
  if (longest >= limit.years && !given) refuse_doubtful_death_rates(in);
  in.require(longest < limit.years, "duration",
             fmt::format("is too long for an exit rate of {:.4g} / year: exits alone end ties "
                         "sooner. The longest possible duration is {:.0f} days",
                         layer.exit_rate.per_year, std::floor(limit.days())));
}

void read_coefficient_scale(const TermReader& term, LayerSpec& layer) {
  layer.coefficient_size = term.in.optional_number(
      {.key = "coefficient_size",
       .range = {2, infinity},
       .unit = "people",
       .help = "The eligible people for whom a given coefficient of ties was fitted; by default, "
               "those at the start"});
  const std::optional<Duration> step = term.in.optional_duration(
      {.key = "statnet_step",
       .range = positive,
       .help = "Says that the given coefficient of ties is the formation coefficient of a statnet "
               "model with this time step"});
  const Varying& duration = term.varying.values[layer.duration];
  term.in.require(!step || duration.parts.size() == 1, "statnet_step",
                  "needs one duration for the whole layer");
  if (step) layer.coefficient_shift = std::log(duration.value() / step->years);
}

/// A tie that no target counts has a coefficient of 0, which stands for no particular degree.
void warn_of_uncounted_ties(const TermReader& term, std::span<const Statistic> statistics) {
  const auto counts_ties = [](const Statistic& one) { return one.of_tie && one.base_of_person; };
  const auto first = std::ranges::find_if(statistics, counts_ties);
  if (first == statistics.end() || first->counts_all_ties) return;
  const Population& population = term.population;
  std::optional<Strata> strata;
  try {
    strata.emplace(
        strata_of(term.spec, population, term.varying.vocabulary, std::array{term.layer_index}));
  } catch (const InputError&) {
    return;  // the fit says so
  }
  const auto exists = [&](const Traits& one) {
    const auto has_them = [&](const Group& empty) {
      const auto tells_apart = [&](const Group& group) { return (group.mask & empty.mask) > 0xff; };
      return empty.contains(one) && std::ranges::any_of(term.layer().groups, tells_apart);
    };
    return population.male_share != (one.male() ? 0 : 1) &&
           term.varying.values[term.layer().max_degree].of(one) > 0 &&
           std::ranges::none_of(population.vocabulary.empty_groups, has_them);
  };
  for (std::size_t pair = 0; pair < strata->size() * strata->size(); ++pair) {
    const Traits& one = strata->typical(pair / strata->size());
    const Traits& other = strata->typical(pair % strata->size());
    const auto counts_it = [&](const Statistic& statistic) {
      return counts_ties(statistic) && statistic.of_tie(one, other) > 0;
    };
    if (!exists(one) || !exists(other) || !term.layer().permits(one, other) ||
        std::ranges::any_of(statistics, counts_it)) {
      continue;
    }
    return term.in.warn(first->is_rate ? "partner_rate" : key_parts(first->name).front(),
                        "says nothing of ties among the people outside its groups, so their "
                        "number is arbitrary. Give `all` or `other` too, or keep those people out "
                        "with `eligible` or `permitted`");
  }
}

void read_layer(const TermReader& term, Rate extra_exit_rate) {
  LayerSpec& layer = term.spec.layers[term.layer_index];
  read_constraints(term, layer);
  const std::string rule = read_rule(term.in);
  layer.forms_ties = rule == "random-graph";
  layer.of_contacts = rule == "contacts";
  if (layer.of_contacts) {
    read_contact_keys(term, layer);
  } else {
    read_dissolution(term, extra_exit_rate, layer);
    if (!layer.forms_ties) return;
  }
  read_coefficient_scale(term, layer);
  layer.hold_targets =
      term.in.choice({.key = "hold",
                      .fallback = layer.of_contacts ? "targets" : "coefficients",
                      .help = "What stays fixed as the population changes: the fitted "
                              "coefficients, or the targets (the default for contacts)"},
                     {"coefficients", "targets"}) == "targets";

  const auto first = static_cast<std::ptrdiff_t>(term.spec.statistics.size());
#define EPITIE_ENTRY(name) \
  if (!layer.of_contacts || !needs_lasting_ties(#name)) read_##name(term);
#include "terms.inc"
#undef EPITIE_ENTRY
  const auto begin = term.spec.statistics.begin() + first;
  // One fixed order, so that results do not depend on the order of the file.
  std::stable_sort(begin, term.spec.statistics.end(), [](const Statistic& a, const Statistic& b) {
    return a.counts_all_ties != b.counts_all_ties ? a.counts_all_ties : a.name < b.name;
  });
  term.in.require(
      std::any_of(begin, term.spec.statistics.end(),
                  [](const Statistic& one) { return one.of_tie && one.base_of_person; }),
      layer.of_contacts ? "partner_rate" : "mean_degree",
      layer.of_contacts ? "is required: the contacts of each eligible person, such as \"4 / year\""
                        : "is required, or else `ties` or `partner_rate`");
  warn_of_uncounted_ties(term, {begin, term.spec.statistics.end()});
}

}  // namespace

NetworkSpec read_network(const ParameterReader& in, const Population& population,
                         const Vocabulary& vocabulary, VaryingValues& values, double start_year,
                         Rate extra_exit_rate) {
  refuse_foreign_terms(in);
  NetworkSpec spec;
  std::vector<std::string> names = in.names("layer");
  std::sort(names.begin(), names.end(), [](const std::string& a, const std::string& b) {
    return (a == "main") != (b == "main") ? a == "main" : a < b;
  });
  in.require(!names.empty(), "", "needs at least one layer, such as [network.main]");
  if (names.size() > max_layers) in.refuse("", fmt::format("has more than {} layers", max_layers));
  for (const std::string& name : names) spec.layers.push_back({.name = name});
  for (std::size_t layer = 0; layer < names.size(); ++layer) {
    read_layer(
        {in.section(names[layer]), population, {vocabulary, values, start_year}, spec, layer},
        extra_exit_rate);
  }
  refuse_degrees_of_contacts(in, spec);
  return spec;
}

}  // namespace epitie
