#include "network/fit/block_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.hpp"
#include "network/equations/demands.hpp"
#include "network/fit/newton.hpp"

namespace epitie {
namespace {

constexpr Types::Detail fit_detail{.cells_per_year = 4, .bins = 24, .types = 400};
// Where no drift is learned, what the sums get wrong stays wrong.
constexpr Types::Detail brief_detail{.cells_per_year = 2, .bins = 12, .types = 40};
constexpr Types::Detail holding_detail{.cells_per_year = 1, .bins = 12, .types = 30};

bool is_of_contacts(const Structure& block) {
  return block.layers[block.members.front()].of_contacts;
}

void keep_response(const Matrix& response, Fit& fit) {
  fit.response.assign(response.data(), response.data() + response.rows() * response.columns());
}

/// Contacts do not depend on each other, so their rates are all there is to solve for.
void fit_contacts(const FitTask& task, const Types& types, Fit& fit) {
  const Structure& block = *fit.structure;
  Formation formation(block, types, 0.01);
  const Features& features = formation.features();
  std::vector<double> singles(block.tallies);
  double eligible = 0;
  for (std::size_t type = 0; type < types.size(); ++type) {
    singles[types[type].stratum * block.states] += types[type].people;
    eligible +=
        types[type].people * block.layers[block.members.front()].eligible[types[type].stratum];
  }
  formation.take(singles, {std::vector<double>(block.pairs(), 1 / std::max(eligible, 1.0))});
  std::vector<double> coefficients = coefficients_in(block, fit.coefficients);
  formation.move_to(coefficients);
  std::vector<Demand> demands;
  std::vector<std::size_t> rates;
  for (const Goal& goal : fit.goals) {
    const std::size_t place = features.place_of[goal.statistic];
    const bool is_rate = !is_over_ties(block, goal.statistic);
    const double people = block.measures[goal.statistic].base.of(singles);
    demands.push_back({place, goal.target * (is_rate ? people : 1), {ruled_out + 1, 40}});
    if (is_rate && formation.flows()[place] > 0) rates.push_back(place);
    // A rate for which nobody could be a partner; this refuses it.
    if (is_rate && people > 0 && formation.flows()[place] == 0)
      check_goals(block, task.sample, {goal});
  }
  const bool has_two_sides = dependences(formation.derivatives().among(rates)).rows() > 0;
  const Met met = meet_demands(formation, demands, coefficients, 0);
  if (!met.fully) {
    if (!has_two_sides) {
      check_goals(block, task.sample, fit.goals);
      check_numeric_goals(block, task.sample, fit.goals);
    }
    throw InputError(
        "no rates of contact were found that meet these targets together: {}. "
        "Remove or ease one at a time to see which is in the way",
        list_goals(fit.goals));
  }
  Matrix response(demands.size(), demands.size());
  for (std::size_t k = 0; k < demands.size(); ++k) {
    const std::size_t place = demands[k].place;
    const Goal& goal = fit.goals[k];
    fit.coefficients[goal.statistic] = coefficients[place];
    fit.bases.push_back(met.flows[features.size + place] +
                        block.measures[goal.statistic].base.of(singles));
    for (std::size_t m = 0; m < demands.size(); ++m) {
      response[k][m] =
          formation.derivatives()[place][demands[m].place] -
          goal.target * formation.derivatives()[features.size + place][demands[m].place];
    }
  }
  keep_response(response, fit);
}

/// Whole people leave about one end of each type unjoined, and each duration erases all but 1 / e.
double burn_in_for(const Equilibrium& found) {
  double durations = 1;
  for (const Matrix& ties : found.ties) {
    double ends = 0;
    double types = 0;
    for (std::size_t type = 0; type < ties.rows(); ++type) {
      const double own = std::accumulate(ties[type].begin(), ties[type].end(), 0.0);
      ends += own;
      types += std::min(own, 1.0);
    }
    if (ends > 0) durations = std::max(durations, std::log(types / ends / 0.002));
  }
  return durations;
}

void fit_ties(const FitTask& task, const Types& types, const Context& context, Fit::Block& kept,
              Fit& fit) {
  const Structure& block = *fit.structure;
  kept.equilibrium = solve_equilibrium(block, types, fit.goals, fit.coefficients);
  // Given coefficients do not say which of several networks is meant, and this one would not last.
  if (kept.equilibrium && !kept.equilibrium->is_stable && fit.goals.empty())
    kept.equilibrium.reset();
  const auto simulate = [&](Fit& moved) {
    solve_for_coefficients(moved, task.sample, context);
    for (double& base : moved.bases) base *= task.each;
  };
  if (!kept.equilibrium) {
    if (!fit.goals.empty()) check_numeric_goals(block, task.sample, fit.goals);
    return simulate(fit);
  }
  const Equilibrium& found = *kept.equilibrium;
  fit.coefficients = found.coefficients;
  fit.bases = found.bases;
  keep_response(found.response, fit);
  if (!found.is_doubtful && task.sample.size() >= 500) fit.burn_in = burn_in_for(found);
  // A sample would have even smaller groups than the population.
  if (!found.is_doubtful || !found.is_stable || (task.each > 1 && !found.types.is_rough())) return;
  // The simulation has one draw of people. The equations tell how that differs from the average.
  const std::optional<Equilibrium> of_sample = solve_equilibrium(
      block, Types(block, task.sample, fit_detail, task.each), fit.goals, fit.coefficients);
  const std::vector<double>& start = of_sample ? of_sample->coefficients : found.coefficients;
  Fit simulated = fit;
  simulated.response.clear();
  simulated.coefficients = start;
  try {
    simulate(simulated);
    for (const Goal& goal : fit.goals) {
      simulated.coefficients[goal.statistic] +=
          found.coefficients[goal.statistic] - start[goal.statistic];
    }
    fit = simulated;
  } catch (const InputError&) {
    check_numeric_goals(block, task.sample, fit.goals);
    kept.is_unconfirmed = true;
  }
}

}  // namespace

Feasible check_block_goals(const Structure& block, const People& people,
                           const std::vector<Goal>& goals) {
  if (!is_of_contacts(block)) return check_goals(block, people, goals);
  std::vector<Goal> rates;
  std::vector<Goal> means;
  for (const Goal& goal : goals)
    (is_over_ties(block, goal.statistic) ? means : rates).push_back(goal);
  Feasible feasible = check_goals(block, people, means);
  feasible.goals.insert(feasible.goals.begin(), rates.begin(), rates.end());
  return feasible;
}

Fit fit_block(const FitTask& task, const Context& context) {
  Feasible feasible = check_block_goals(task.block, task.sample, task.goals);
  const auto block = std::make_shared<Structure>(task.block);
  block->allowed = std::move(feasible.allowed);
  const auto kept = std::make_shared<Fit::Block>();
  Fit fit{block, task.coefficients, std::move(feasible.goals)};
  fit.blocks = {kept};
  const bool of_contacts = is_of_contacts(*block);
  const People pooled = task.pool();
  const double each =
      task.each * static_cast<double>(task.sample.size()) / static_cast<double>(pooled.size());
  kept->holding_types = Types(
      *block, pooled, of_contacts || task.has_brief_ties ? brief_detail : holding_detail, each);
  refuse_repeated_numbers(*block, kept->holding_types, fit.goals);
  const auto forms_ties = [&](std::size_t layer) { return block->layers[layer].forms_ties; };
  if (of_contacts) fit_contacts(task, kept->holding_types, fit);
  if (std::ranges::any_of(block->members, forms_ties)) {
    fit_ties(task, Types(*block, pooled, fit_detail, each), context, *kept, fit);
  } else {
    fit.burn_in = 0;
  }
  return fit;
}

}  // namespace epitie
