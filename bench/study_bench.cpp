#include <benchmark/benchmark.h>

#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"
#include "study/calibration.hpp"
#include "study/study.hpp"

namespace epitie {
namespace {

/// 200,000 runs of a model that costs next to nothing, so this is the study's own cost.
void sampled_rows(benchmark::State& state) {
  const Value scenario = load_scenario("couples-countries");
  for ([[maybe_unused]] auto _ : state) {
    benchmark::DoNotOptimize(study::Study(scenario, all_models()).run());
  }
}
BENCHMARK(sampled_rows)->Unit(benchmark::kSecond)->MeasureProcessCPUTime()->UseRealTime();

void calibrate_duration(benchmark::State& state) {
  const Value scenario = load_scenario("ghana-calibration");
  for ([[maybe_unused]] auto _ : state) {
    const Results results = study::Calibration(scenario, all_models()).run();
    state.counters["days"] = results.tables.at("calibration").numbers("best").front();
  }
}
BENCHMARK(calibrate_duration)->Unit(benchmark::kSecond)->MeasureProcessCPUTime()->UseRealTime();

}  // namespace
}  // namespace epitie
