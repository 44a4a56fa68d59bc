// The simulator's costs, in CPU time on one thread.

#include <benchmark/benchmark.h>

#include "io/scenario/scenario_file.hpp"
#include "models/simulator/assembly.hpp"
#include "models/simulator/network_model.hpp"
#include "simulator/engine/run/simulation.hpp"

namespace epitie {
namespace {

Plan ghana_with(const std::string& changes) {
  Value scenario = load_scenario("ghana");
  scenario.merge(parse_scenario(changes, {"benchmark", "."}));
  return read_plan(ParameterReader(scenario), Plan::Purpose::epidemic, {});
}

void fit(benchmark::State& state) {
  Plan plan = ghana_with("");
  while (state.KeepRunning()) plan.prepare({});
}

/// Set-up and the first network are inside the time.
void run(benchmark::State& state, const std::string& changes) {
  static Cache fits;
  Plan plan = ghana_with(changes);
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

BENCHMARK(fit)->Unit(benchmark::kMillisecond)->Iterations(3);
BENCHMARK_CAPTURE(run, century, "")->Unit(benchmark::kMillisecond)->Iterations(50);
BENCHMARK_CAPTURE(run, century_at_40_percent,
                  "circumcision.coverage = 0.1\nnetwork.main.concurrency_scale = 1.5")
    ->Unit(benchmark::kMillisecond)
    ->Iterations(20);
BENCHMARK_CAPTURE(run, century_with_targets_held, "network.main.hold = 'targets'")
    ->Unit(benchmark::kMillisecond)
    ->Iterations(20);
BENCHMARK_CAPTURE(run, century_of_a_million, "population.size = 1000000")
    ->Unit(benchmark::kMillisecond)
    ->Iterations(1);

}  // namespace
}  // namespace epitie
