#include <benchmark/benchmark.h>

#include "io/scenario/scenario_file.hpp"
#include "models/simulator/assembly.hpp"
#include "simulator/engine/run/simulation.hpp"

namespace epitie {
namespace {

/// One run of a built-in scenario with some keys changed, on one thread.
void coinfection_run(benchmark::State& state, const char* name, const char* changes) {
  Value scenario = load_scenario(name);
  scenario.merge(parse_scenario(changes, {"the benchmark", "."}));
  Plan plan = read_plan(ParameterReader(scenario), Plan::Purpose::epidemic, {});
  plan.prepare({});
  std::uint64_t replicate = 0;
  while (state.KeepRunning()) benchmark::DoNotOptimize(Simulation(plan, 1, ++replicate).finish({}));
}

BENCHMARK_CAPTURE(coinfection_run, malawi, "malawi", "")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(coinfection_run, malawi_continuous, "malawi",
                  "coinfections.timing = 'continuous'")
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(coinfection_run, ghana, "ghana", "")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(coinfection_run, ghana_hsv2, "ghana-hsv2", "")->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace epitie
