#include "models/simulator/trial_setup.hpp"

#include <algorithm>

#include "models/simulator/about.hpp"
#include "simulator/engine/run/memory.hpp"
#include "simulator/engine/run/simulation.hpp"
#include "simulator/trial/find_varying.hpp"
#include "simulator/trial/trial_analysis.hpp"

namespace epitie {
namespace {

/// Keeps the burn-in runs' random numbers apart from the trials'.
constexpr std::uint64_t first_burn_in_run = std::uint64_t{1} << 62;

}  // namespace

struct TrialSetup::BurnIn {
  Simulation community;
};

std::vector<Outcome> TrialSetup::outcomes() const {
  std::vector<Outcome> all = NetworkSetup::outcomes();
  for (Outcome& outcome : all) outcome.headline = false;
  const std::vector<Outcome> own = trial_outcomes();
  all.insert(all.end(), own.begin(), own.end());
  return all;
}

/// Trials that differ only in their design or drug share the search for the median run.
std::string TrialSetup::burn_in_key(std::uint64_t seed) const {
  Value community = plan().scenario;
  for (const char* key : {"trial", "title", "replicates"}) community.take(key);
  const Varying& coverage = plan().values[find_varying(plan().values, "prep.coverage")];
  if (coverage.highest() == 0 && !coverage.is_scheduled() &&
      community.find("prep.efficacy") != nullptr) {
    community.set("prep.efficacy", "none");
  }
  return fmt::format("burn-in {} {} {}", seed, design_.burn_in_runs, community.to_toml());
}

std::uint64_t TrialSetup::find_median_run(const Context& context) const {
  if (design_.burn_in_runs == 1) return first_burn_in_run;
  if (context.announce) context.announce(fmt::format("{} burn-in runs", design_.burn_in_runs));
  std::vector<std::pair<double, std::uint64_t>> incidences(design_.burn_in_runs);
  const auto burn_in = [&](std::size_t i) {
    const MemoryTurn turn(plan());
    Simulation simulation(plan(), context.seed, first_burn_in_run + i);
    simulation.run_steps(plan().steps_before(plan().years), context);
    const double incidence = simulation.recorder().recent_incidence(plan());
    incidences[i] = {std::isnan(incidence) ? 0 : incidence, first_burn_in_run + i};
  };
  if (context.parallel) {
    context.parallel(incidences.size(), burn_in);
  } else {
    for (std::size_t i = 0; i < incidences.size(); ++i) burn_in(i);
  }
  std::sort(incidences.begin(), incidences.end());
  return incidences[incidences.size() / 2].second;
}

double TrialSetup::count_eligible(const World& world) const {
  double eligible = 0;
  world.people.for_each(
      [&](PersonId person) { eligible += Trial::is_eligible(design_, world, person) ? 1 : 0; });
  return eligible;
}

/// The burn-in is most of a study's work, so it is run only where recruits may be too few after it.
void TrialSetup::check_start(const Context& context, bool first_state) {
  constexpr double ample_recruits = 20;
  NetworkSetup::prepare(context);
  if (!first_state) return;
  const auto first_recruits = [&] {
    const MemoryTurn turn(plan());
    Simulation simulation(plan(), context.seed, first_burn_in_run);
    simulation.run_steps(1, context);
    return count_eligible(simulation.world()) * design_.coverage;
  };
  if (first_recruits() < ample_recruits) prepare(context);
}

void TrialSetup::prepare(const Context& context) {
  NetworkSetup::prepare(context);
  const auto find = [&] { return find_median_run(context); };
  const std::uint64_t median =
      context.cache != nullptr ? *context.cache->get<std::uint64_t>(burn_in_key(context.seed), find)
                               : find();
  auto start = std::make_shared<BurnIn>(BurnIn{Simulation(plan(), context.seed, median)});
  start->community.run_steps(plan().steps_before(plan().years), context);

  const double eligible = count_eligible(start->community.world());
  if (std::round(eligible * design_.coverage) < 2) {
    throw InputError(
        "trial.eligible: {} eligible after the burn-in, so trial.coverage = {} recruits fewer "
        "than 2 people. Widen the group, or raise trial.coverage or population.size",
        eligible == 0   ? "nobody is"
        : eligible == 1 ? "only 1 person is"
                        : fmt::format("only {} people are", eligible),
        design_.coverage);
  }
  start_ = std::move(start);
}

Run TrialSetup::run(const Context& context, std::uint64_t replicate) const {
  const MemoryTurn turn(plan());
  std::array<std::vector<Participant>, 2> participants;
  Run run;
  for (const bool inert : {true, false}) {
    Simulation simulation(start_->community, plan());
    simulation.world().reseed(context.seed, replicate);
    const auto& trial = static_cast<const Trial&>(simulation.world().install(
        plan().modules.size(), "trial", std::make_unique<Trial>(design_, inert)));
    run = simulation.finish(context);
    participants[inert ? 1 : 0] = trial.participants();
  }
  analyse_trial(design_, participants[0], participants[1], plan().start_year, run);
  return run;
}

Results TrialSetup::conclude(std::span<const Run> runs) const {
  Results results = NetworkSetup::conclude(runs);
  conclude_trials(runs, results);
  results.facts["about"] = about_runs(plan(), runs, &design_);
  return results;
}

}  // namespace epitie
