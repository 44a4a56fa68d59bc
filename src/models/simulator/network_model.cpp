#include "models/simulator/network_model.hpp"

#include <algorithm>
#include <typeinfo>

#include "core/run_sampling.hpp"
#include "models/simulator/about.hpp"
#include "models/simulator/arms/fellow_arms.hpp"
#include "models/simulator/arms/parting.hpp"
#include "models/simulator/arms/tie_values.hpp"
#include "models/simulator/group_exceptions.hpp"
#include "models/simulator/notices/label_checks.hpp"
#include "models/simulator/notices/notices.hpp"
#include "models/simulator/shared_history.hpp"
#include "models/simulator/trial_setup.hpp"
#include "simulator/engine/run/memory.hpp"
#include "simulator/engine/run/simulation.hpp"
#include "simulator/outcomes/diagnosis.hpp"
#include "stats/summary.hpp"

namespace epitie {
namespace {

/// The dissertation's test: mean prevalence stays within 0.1 points over the last 20 years. Here it
/// fails only if the drift is beyond that by more than its Monte Carlo error.
void conclude_stability(const Plan& plan, bool is_meant_to_settle, std::span<const Run> runs,
                        Results& results) {
  constexpr double margin = 0.001;
  const std::vector<Outcome> outcomes = Recorder::outcomes(plan);
  const auto column =
      std::find_if(outcomes.begin(), outcomes.end(),
                   [](const Outcome& outcome) { return outcome.name == "prevalence_drift"; }) -
      outcomes.begin();
  std::vector<double> drifts;
  for (const std::span<const Run> block : independent_blocks(runs)) {
    std::vector<double> alike;
    for (const Run& run : block) alike.push_back(run.outcomes[column]);
    drifts.push_back(summarise(std::move(alike)).mean);
  }
  const PairedEstimate drift = paired_difference(drifts, std::vector(drifts.size(), 0.0));
  const bool changing = drift.low > margin || drift.high < -margin;
  const double stable = changing ? 0 : 1;
  Table& table = results.tables["stability"] = Table({"prevalence_drift", "low", "high", "stable"});
  table.add_row({drift.value, drift.low, drift.high, drift.n < 2 ? missing : stable});
  if (changing && is_meant_to_settle) {
    results.warnings.emplace_back(
        "prevalence was still changing in the last 20 years (see stability.csv), so "
        "it is not the endemic level; for that, raise `years`");
  }
}

}  // namespace

std::vector<Outcome> NetworkSetup::outcomes() const { return Recorder::outcomes(plan_); }
std::vector<Outcome> NetworkSetup::series_outcomes() const {
  return Recorder::series_outcomes(plan_);
}
std::vector<double> NetworkSetup::series_years() const { return Recorder::series_years(plan_); }

void NetworkSetup::check_start(const Context& context, bool first_state) {
  NetworkSetup::prepare(context);
  if (!first_state) return;
  const MemoryTurn turn(plan_);
  Simulation(plan_, context.seed, 1).run_steps(1, context);
}

std::vector<std::string> NetworkSetup::agree_with(std::span<const Setup* const> arms) {
  std::vector<const Plan*> plans;
  for (const Setup* arm : arms) {
    if (const auto* fellow = dynamic_cast<const NetworkSetup*>(arm))
      plans.push_back(&fellow->plan_);
  }
  agree_with_arms(plan_, plans);
  beside_a_schedule_ =
      std::ranges::any_of(plans, [](const Plan* each) { return each->values.any_scheduled(); });
  std::vector<std::string> warnings;
  if (plans.empty() || plans.front() == &plan_ || plan_.purpose != Plan::Purpose::epidemic)
    return warnings;
  const Plan& baseline = *plans.front();
  warn_of_side_effects(baseline, plan_, warnings);
  warn_of_shifted_ties(baseline, plan_, warnings);
  if (plan_.scenario.child("costs") != nullptr) {
    warn_of_missing_prices(plan_, changed_keys(baseline, plan_), warnings);
  }
  return warnings;
}

Run NetworkSetup::run(const Context& context, std::uint64_t replicate) const {
  const MemoryTurn turn(plan_);
  return Simulation(plan_, context.seed, replicate).finish(context);
}

std::vector<Run> NetworkSetup::run_with(const Context& context, std::uint64_t replicate,
                                        std::span<const Setup* const> alternatives) const {
  const auto is_plain = [](const Setup* setup) { return typeid(*setup) == typeid(NetworkSetup); };
  if (alternatives.empty() || !is_plain(this) ||
      !std::all_of(alternatives.begin(), alternatives.end(), is_plain)) {
    return Setup::run_with(context, replicate, alternatives);
  }
  const auto plan_of = [&](std::size_t i) -> const Plan& {
    return static_cast<const NetworkSetup*>(alternatives[i])->plan_;
  };
  std::vector<std::pair<std::size_t, std::size_t>> branches;
  for (std::size_t i = 0; i < alternatives.size(); ++i)
    branches.emplace_back(shared_steps(plan_, plan_of(i)), i);
  std::sort(branches.begin(), branches.end());

  const MemoryTurn turn(plan_, 2);
  std::vector<Run> runs(alternatives.size() + 1);
  Simulation baseline(plan_, context.seed, replicate);
  for (const auto& [steps, i] : branches) {
    baseline.run_steps(steps, context);
    runs[i + 1] = steps > 0 ? Simulation(baseline, plan_of(i)).finish(context)
                            : Simulation(plan_of(i), context.seed, replicate).finish(context);
  }
  runs[0] = baseline.finish(context);
  return runs;
}

Results NetworkSetup::conclude(std::span<const Run> runs) const {
  Results results = NetworkRecorder::conclude(plan_, runs);
  add_tie_values(plan_, results);
  if (results.tables.contains("realised"))
    add_group_exceptions(plan_, results.tables.at("realised"));
  if (plan_.purpose == Plan::Purpose::diagnosis) {
    conclude_diagnosis(runs, results);
    results.facts["print"] = "network,degrees,components";
  } else if (plan_.horizon == plan_.years) {
    conclude_stability(plan_, !plan_.values.any_scheduled() && !beside_a_schedule_, runs, results);
  }
  results.facts["about"] = about_runs(plan_, runs);
  return results;
}

Model network_model_with(const std::vector<ModuleReader>& extra) {
  const auto reader = [extra](Plan::Purpose purpose) {
    return [extra, purpose](const ParameterReader& in) -> std::unique_ptr<Setup> {
      Plan plan = read_plan(in, purpose, extra);
      std::optional<TrialDesign> design;
      if (in.has("trial")) design = read_trial_design(in, plan);
      hold_changing_layers(in, plan);
      note_idle_keys(in, plan, design);
      if (design && purpose == Plan::Purpose::epidemic) {
        check_labels(in, plan, &*design);
        return std::make_unique<TrialSetup>(std::move(plan), *design);
      }
      check_labels(in, plan);
      return std::make_unique<NetworkSetup>(std::move(plan));
    };
  };
  return {.name = "network",
          .summary = "HIV on a dynamic partnership network fitted to survey statistics",
          .read = reader(Plan::Purpose::epidemic),
          .read_diagnosis = reader(Plan::Purpose::diagnosis)};
}

}  // namespace epitie
