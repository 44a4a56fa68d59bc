// The simulator's costs, in CPU time on one thread.

#include <benchmark/benchmark.h>

#include "io/scenario/scenario_file.hpp"
#include "models/simulator/assembly.hpp"
#include "models/simulator/network_model.hpp"
#include "simulator/engine/run/simulation.hpp"

namespace epitie {
namespace {

const std::string realistic = EPITIE_BENCH_SCENARIOS "/realistic-contacts.toml";
const std::string realistic_with_ties = EPITIE_BENCH_SCENARIOS "/realistic-ties.toml";

Plan plan_of(const std::string& name, const std::string& changes) {
  Value scenario = load_scenario(name);
  scenario.merge(parse_scenario(changes, {"benchmark", "."}));
  return read_plan(ParameterReader(scenario), Plan::Purpose::epidemic, {});
}

void fit(benchmark::State& state, const std::string& name) {
  Plan plan = plan_of(name, "");
  while (state.KeepRunning()) plan.prepare({});
}

/// Set-up and the first network are inside the time.
void run(benchmark::State& state, const std::string& name, const std::string& changes) {
  static Cache fits;
  Plan plan = plan_of(name, changes);
  plan.prepare({.cache = &fits});
  double events = 0;
  double person_years = 0;
  double prevalence = 0;
  for (std::uint64_t replicate = 1; state.KeepRunning(); ++replicate) {
    Simulation simulation(plan, 1, replicate);
    const Run result = simulation.finish({});
    const World& world = simulation.world();
    const auto entries = static_cast<double>(world.people.arrivals() - plan.population->size);
    const auto exits = static_cast<double>(world.people.arrivals() - world.people.size());
    events += static_cast<double>(world.network.changes()) + entries + exits + world.infections();
    person_years += simulation.recorder().person_years();
    prevalence += result.outcomes.front();
  }
  using benchmark::Counter;
  state.counters["events"] = {events, Counter::kAvgIterations};
  state.counters["per_event"] = {events, Counter::kIsRate | Counter::kInvert};
  state.counters["per_person_year"] = {person_years, Counter::kIsRate | Counter::kInvert};
  state.counters["prevalence"] = {prevalence, Counter::kAvgIterations};
}

BENCHMARK_CAPTURE(fit, ghana, "ghana")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(fit, realistic, realistic_with_ties)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(fit, men, EPITIE_BENCH_SCENARIOS "/men.toml")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(run, realistic, realistic, "")->Unit(benchmark::kMillisecond)->Iterations(20);
BENCHMARK_CAPTURE(run, realistic_with_ties, realistic_with_ties, "")
    ->Unit(benchmark::kMillisecond)
    ->Iterations(5);
BENCHMARK_CAPTURE(run, century, "ghana", "")->Unit(benchmark::kMillisecond)->Iterations(50);
BENCHMARK_CAPTURE(run, century_at_40_percent, "ghana",
                  "circumcision.coverage = 0.1\nnetwork.main.concurrency_scale = 1.5")
    ->Unit(benchmark::kMillisecond)
    ->Iterations(20);
BENCHMARK_CAPTURE(run, century_with_targets_held, "ghana", "network.main.hold = 'targets'")
    ->Unit(benchmark::kMillisecond)
    ->Iterations(20);
BENCHMARK_CAPTURE(run, century_of_a_million, "ghana", "population.size = 1000000")
    ->Unit(benchmark::kMillisecond)
    ->Iterations(1);

}  // namespace
}  // namespace epitie
