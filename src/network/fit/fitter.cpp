#include "network/fit/fitter.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "network/fit/block_fit.hpp"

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

/// Spells out all that a fit depends on.
std::string fit_key(const FitTask& task, const Population& population,
                    const VaryingValues& values) {
  const Structure& structure = task.block;
  const People& people = task.sample;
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
    mix(layer.top_degree), mix(layer.forms_ties), mix(layer.of_contacts);
    for (const std::uint8_t eligible : layer.eligible) mix(eligible);
    for (const Structure::NumericTerm& term : layer.numeric_terms) {
      const NumericForm& form = term.form;
      mix(form.variable), mix(form.first), mix(form.second), mix(form.centre), mix(form.absolute);
      mix(form.root);
      for (const double applies : term.applies) mix(applies);
      mix(structure.range_of(form.variable).low), mix(structure.range_of(form.variable).high);
    }
  }
  for (const std::uint8_t allowed : structure.allowed) mix(allowed);
  // The pool can tell apart shares that give the same sample.
  mix(population.male_share);
  for (const DrawnAttribute& attribute : population.drawn) {
    for (const VaryingId share : attribute.shares) {
      for (const Varying::Part& part : values[share].parts) mix(part.now);
    }
  }
  for (const double birthday : structure.strata.birthdays()) mix(birthday);
  for (const double coefficient : task.coefficients) mix(coefficient);
  for (const Goal& goal : task.goals) mix(goal.statistic), mix(goal.target);
  mix(task.each), mix(task.has_brief_ties);
  return fmt::format("fit {} {}", hash, list_goals(task.goals));
}

/// Targets on a schedule must be possible wherever it turns.
void check_later_goals(const NetworkSpec& spec, const Structure& structure, const People& people,
                       VaryingValues values, const Structure& constrained) {
  std::set<double> years;
  for (const Varying& varying : values.all()) {
    for (const Varying::Part& part : varying.parts) {
      years.insert(part.schedule.years.begin(), part.schedule.years.end());
    }
  }
  const std::vector<Goal> first = goals_at(spec, structure, values);
  std::set<std::string> checked{list_goals(first)};
  for (const double year : years) {
    values.move_to(year);
    const std::vector<Goal> goals = goals_at(spec, structure, values);
    if (!checked.insert(list_goals(goals)).second) continue;
    try {
      if (check_block_goals(structure, people, goals).allowed != constrained.allowed) {
        std::vector<Goal> changed;
        for (std::size_t i = 0; i < goals.size(); ++i) {
          if (goals[i].target != first[i].target) changed.push_back(goals[i]);
        }
        throw InputError(
            "a target cannot move to or from a bound, such as 0 or a share of 1: {}. "
            "Give a value just short of it, such as 0.0001 for 0",
            list_goals(changed));
      }
    } catch (const InputError& error) {
      throw InputError("in the year {:g}, {}", year, error.what());
    }
  }
}

/// Adds draws until the pool is large, and even its smallest stratum has people of all ages.
People pool_of_draws(const Population& population, const VaryingValues& values,
                     const Strata& strata, People pool) {
  constexpr std::size_t most_people = 200'000;
  constexpr double enough_in_stratum = 60;
  std::vector<double> heads(strata.size());
  pool.for_each([&](PersonId person) { ++heads[strata.of(pool.traits(person, 0))]; });
  const auto is_thin = [](double people) { return people > 0 && people < enough_in_stratum; };
  const std::size_t size = std::min(population.size, most_people / 2);
  Newcomer copy{.numbers = std::vector<float>(pool.numbers_each())};
  for (std::uint64_t draw = 1; draw < 32 && pool.size() + size <= most_people; ++draw) {
    if (pool.size() + size > Fit::sample_limit && std::ranges::none_of(heads, is_thin)) break;
    Random random(0, draw, "people to fit");
    const People more = population.draw_initial(size, values, random);
    more.for_each([&](PersonId person) {
      copy.traits = more.traits(person, 0);
      for (std::size_t i = 0; i < copy.numbers.size(); ++i)
        copy.numbers[i] = more.number(person, i);
      ++heads[strata.of(copy.traits)];
      pool.add(copy, 0);
    });
  }
  return pool;
}

void warn_of_doubts(const NetworkSpec& spec, const Fit& part, std::vector<std::string>& warnings) {
  const Fit::Block& block = *part.blocks.front();
  const bool is_unstable = block.equilibrium && !block.equilibrium->is_stable;
  for (const std::size_t index : part.structure->members) {
    const std::string key = subkey("network", spec.layers[index].name);
    if (spec.layers[index].hold_targets) continue;
    if (is_unstable) {
      warnings.push_back(fmt::format(
          "{0} meets its targets only in an unstable network: ties gather on a few people, and "
          "with fixed coefficients the layer thins out or runs away. Set {0}.hold = \"targets\", "
          "give it a max_degree, or lower its concurrency",
          key));
    } else if (block.is_unconfirmed) {
      warnings.push_back(fmt::format(
          "{0} has too few people or ties for its equations to be exact, and a fit by simulation "
          "did not settle. Check network.csv, or set {0}.hold = \"targets\"",
          key));
    }
  }
}

/// Adds one block's fit to those of the blocks before it.
void append_block(const Fit& part, Fit& fit) {
  for (const std::size_t statistic : part.structure->statistics) {
    fit.coefficients[statistic] = part.coefficients[statistic];
  }
  const std::size_t before = fit.goals.size();
  const std::size_t own = part.goals.size();
  std::vector<double> response((before + own) * (before + own));
  for (std::size_t i = 0; i < before * before; ++i) {
    response[i / before * (before + own) + i % before] = fit.response[i];
  }
  for (std::size_t i = 0; i < own * own; ++i) {
    response[(before + i / own) * (before + own) + before + i % own] = part.response[i];
  }
  fit.response = std::move(response);
  fit.goals.insert(fit.goals.end(), part.goals.begin(), part.goals.end());
  fit.bases.insert(fit.bases.end(), part.bases.begin(), part.bases.end());
  fit.blocks.push_back(part.blocks.front());
  fit.burn_in = std::max(fit.burn_in, part.burn_in);
}

}  // namespace

double eligible_people(const LayerSpec& layer, const People& people) {
  double count = 0;
  people.for_each(
      [&](PersonId person) { count += layer.eligible.contains(people.traits(person, 0)) ? 1 : 0; });
  return count;
}

std::shared_ptr<const Fit> fit_network(const NetworkSpec& spec, const Population& population,
                                       const Vocabulary& vocabulary, const VaryingValues& values,
                                       const Context& context) {
  Random random(0, 0, "people to fit");
  const People sample =
      population.draw_initial(std::min(population.size, Fit::sample_limit), values, random);
  const double each = static_cast<double>(population.size) / static_cast<double>(sample.size());
  auto fit = std::make_shared<Fit>(
      Fit{.coefficients = std::vector<double>(spec.statistics.size()), .burn_in = 0});
  std::vector<std::shared_ptr<Structure>> blocks;
  for (const std::vector<std::size_t>& members : spec.blocks()) {
    Structure& block = *blocks.emplace_back(
        std::make_shared<Structure>(spec, population, vocabulary, values, members));
    const FitTask task{block,
                       sample,
                       each,
                       goals_at(spec, block, values),
                       starting_coefficients(spec, block, sample, population.size, values),
                       std::ranges::any_of(members,
                                           [&](std::size_t layer) {
                                             return values[spec.layers[layer].duration].value() <
                                                    Fit::brief_duration;
                                           }),
                       [&] { return pool_of_draws(population, values, block.strata, sample); }};
    const auto solve = [&] { return fit_block(task, context); };
    const std::shared_ptr<const Fit> part =
        context.cache != nullptr ? context.cache->get<Fit>(fit_key(task, population, values), solve)
                                 : std::make_shared<const Fit>(solve());
    check_later_goals(spec, block, sample, values, *part->structure);
    // Scenarios that share a fit may still name their strata differently, so each keeps its own.
    block.allowed = part->structure->allowed;
    append_block(*part, *fit);
    warn_of_doubts(spec, *part, fit->warnings);
  }
  for (double& base : fit->bases) base /= each;
  blocks.front()->later_blocks.assign(blocks.begin() + 1, blocks.end());
  if (blocks.size() > 1)
    blocks.front()->as_one_block = joined_later(spec, population, vocabulary, values);
  fit->structure = blocks.front();
  return fit;
}

}  // namespace epitie
