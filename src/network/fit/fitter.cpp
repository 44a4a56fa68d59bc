#include "network/fit/fitter.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "network/fit/newton.hpp"

namespace epitie {
namespace {

std::vector<Goal> goals_at(const NetworkSpec& spec, const Structure& block,
                           const VaryingValues& values) {
  std::vector<Goal> goals;
  for (const std::size_t i : block.statistics) {
    const Statistic& statistic = spec.statistics[i];
    if (!statistic.coefficient) goals.push_back({i, statistic.target(values), spec.key_of(i)});
  }
  return goals;
}

std::vector<double> starting_coefficients(const NetworkSpec& spec, const Structure& structure,
                                          const People& sample, std::size_t size,
                                          const VaryingValues& values) {
  std::vector<double> coefficients;
  std::vector<double> singles(structure.tallies);
  sample.for_each([&](PersonId person) {
    ++singles[structure.strata.of(sample.traits(person, 0)) * structure.states];
  });
  for (const Statistic& statistic : spec.statistics) {
    double& coefficient = coefficients.emplace_back(statistic.coefficient.value_or(0));
    if (!statistic.counts_all_ties || !structure.has(statistic.layer)) continue;
    const LayerSpec& layer = spec.layers[statistic.layer];
    const double eligible = eligible_people(layer, sample);
    if (statistic.coefficient) {
      const double scaled_up =
          eligible * static_cast<double>(size) / static_cast<double>(sample.size());
      coefficient += layer.coefficient_shift + std::log(layer.coefficient_size.value_or(scaled_up));
    } else {
      const Sum& base = structure.measures[coefficients.size() - 1].base;
      const double ties = statistic.target(values) * base.of(singles);
      if (ties > 0) coefficient = std::log((layer.man_woman ? 4 : 2) * ties / eligible);
    }
  }
  return coefficients;
}

/// Spells out all that a fit depends on. Durations and exit rates are not among that.
std::string fit_key(const Structure& structure, const People& people,
                    const std::vector<double>& start, const std::vector<Goal>& goals) {
  std::uint64_t hash = 0;
  const auto mix = [&](auto number) {
    hash = scramble(hash ^ std::bit_cast<std::uint64_t>(static_cast<double>(number)));
  };
  people.for_each([&](PersonId person) {
    mix(people.birth(person));
    mix(structure.strata.of(people.traits(person, 0)));
    for (std::size_t i = 0; i < people.numbers_each(); ++i) mix(people.number(person, i));
  });
  for (const Structure::Measure& measure : structure.measures) {
    for (const Sum* sum : {&measure.count, &measure.base}) {
      mix(sum->terms.size());
      for (const auto& [tally, weight] : sum->terms) mix(tally), mix(weight);
    }
  }
  for (const Structure::Layer& layer : structure.layers) {
    mix(layer.top_degree), mix(layer.forms_ties);
    for (const std::uint8_t eligible : layer.eligible) mix(eligible);
    for (const Structure::NumericTerm& term : layer.numeric_terms) {
      const NumericForm& form = term.form;
      mix(form.variable), mix(form.first), mix(form.second), mix(form.centre), mix(form.absolute);
      mix(structure.range_of(form.variable).low), mix(structure.range_of(form.variable).high);
    }
  }
  for (const std::uint8_t allowed : structure.allowed) mix(allowed);
  for (const double coefficient : start) mix(coefficient);
  for (const Goal& goal : goals) mix(goal.statistic), mix(goal.target);
  return fmt::format("fit {} {}", hash, list_goals(goals));
}

/// Targets on a schedule must be possible wherever it turns.
void check_later_goals(const NetworkSpec& spec, const Structure& structure, const People& people,
                       VaryingValues values, const Fit& fit) {
  std::set<double> years;
  for (const Varying& varying : values.all()) {
    for (const Varying::Part& part : varying.parts) {
      years.insert(part.schedule.years.begin(), part.schedule.years.end());
    }
  }
  std::set<std::string> checked{list_goals(goals_at(spec, structure, values))};
  for (const double year : years) {
    values.move_to(year);
    const std::vector<Goal> goals = goals_at(spec, structure, values);
    if (!checked.insert(list_goals(goals)).second) continue;
    try {
      if (check_goals(structure, people, goals).allowed != fit.structure->allowed) {
        throw InputError("a target cannot move to or from a bound, such as 0: {}",
                         list_goals(goals));
      }
    } catch (const InputError& error) {
      throw InputError("in the year {:g}, {}", year, error.what());
    }
  }
}

}  // namespace

double eligible_people(const LayerSpec& layer, const People& people) {
  double count = 0;
  people.for_each(
      [&](PersonId person) { count += layer.eligible.contains(people.traits(person, 0)) ? 1 : 0; });
  return count;
}

static std::shared_ptr<const Fit> fit_block(const std::vector<std::size_t>& members,
                                            const NetworkSpec& spec, const Population& population,
                                            const Vocabulary& vocabulary,
                                            const VaryingValues& values, const Context& context) {
  Random random(0, 0, "people to fit");
  const People sample =
      population.draw_initial(std::min(population.size, Fit::sample_limit), values, random);
  const Structure structure(spec, population, vocabulary, values, members);
  const std::vector<Goal> goals = goals_at(spec, structure, values);
  const std::vector<double> start =
      starting_coefficients(spec, structure, sample, population.size, values);
  const auto solve = [&] {
    Feasible feasible = check_goals(structure, sample, goals);
    auto constrained = std::make_shared<Structure>(structure);
    constrained->allowed = std::move(feasible.allowed);
    Fit fit{constrained, start, std::move(feasible.goals)};
    solve_for_coefficients(fit, sample, context);
    return fit;
  };
  const std::shared_ptr<const Fit> shared =
      context.cache != nullptr
          ? context.cache->get<Fit>(fit_key(structure, sample, start, goals), solve)
          : std::make_shared<const Fit>(solve());
  // Scenarios that share a fit may still name their strata differently.
  auto own = std::make_shared<Structure>(structure);
  own->allowed = shared->structure->allowed;
  auto fit = std::make_shared<Fit>(*shared);
  fit->structure = own;
  check_later_goals(spec, structure, sample, values, *fit);
  return fit;
}

std::shared_ptr<const Fit> fit_network(const NetworkSpec& spec, const Population& population,
                                       const Vocabulary& vocabulary, const VaryingValues& values,
                                       const Context& context) {
  auto fit = std::make_shared<Fit>();
  fit->coefficients.resize(spec.statistics.size());
  std::shared_ptr<Structure> first;
  std::vector<std::shared_ptr<const Fit>> parts;
  for (const std::vector<std::size_t>& members : spec.blocks()) {
    const auto& part =
        parts.emplace_back(fit_block(members, spec, population, vocabulary, values, context));
    if (first) first->later_blocks.push_back(part->structure);
    if (!first) first = std::make_shared<Structure>(*part->structure);
    for (const std::size_t i : part->structure->statistics)
      fit->coefficients[i] = part->coefficients[i];
    fit->goals.insert(fit->goals.end(), part->goals.begin(), part->goals.end());
    fit->bases.insert(fit->bases.end(), part->bases.begin(), part->bases.end());
  }
  const std::size_t size = fit->goals.size();
  fit->response.resize(size * size);
  std::size_t at = 0;
  for (const auto& part : parts) {
    const std::size_t own = part->goals.size();
    for (std::size_t i = 0; i < own * own; ++i)
      fit->response[(at + i / own) * size + at + i % own] = part->response[i];
    at += own;
  }
  if (parts.size() > 1) first->as_one_block = joined_later(spec, population, vocabulary, values);
  fit->structure = first;
  return fit;
}

}  // namespace epitie
