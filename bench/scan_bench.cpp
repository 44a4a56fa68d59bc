#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include "core/random.hpp"
#include "scan/search/clusters.hpp"

namespace epitie::scan {
namespace {

/// A survey over a square of about 1,000 km, with 10 to 30 people a place and 10% prevalence,
/// doubled in one corner.
Places simulated_survey(std::int64_t count, CountModel model) {
  Random random(1, 1, "survey");
  Places places{.model = model};
  for (std::int64_t i = 0; i < count; ++i) {
    Place place{std::to_string(i), 25 + 9 * random.uniform(), -9 * random.uniform(),
                static_cast<double>(10 + random.below(21))};
    const double prevalence = place.x < 26.5 && place.y > -1.5 ? 0.2 : 0.1;
    for (int person = 0; person < place.people; ++person) place.cases += random.chance(prevalence);
    places.all.push_back(place);
  }
  return places;
}

/// 999 replicates of both rates, on one thread.
void scan(benchmark::State& state, CountModel model, double max_radius_km) {
  const Places places = simulated_survey(state.range(0), model);
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(find_clusters(places, {.max_radius_km = max_radius_km, .threads = 1}));
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["peak_MB_so_far"] = static_cast<double>(usage.ru_maxrss) / 1024;
}

BENCHMARK_CAPTURE(scan, no_limit, CountModel::bernoulli, infinity)
    ->Arg(2000)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(scan, poisson_no_limit, CountModel::poisson, infinity)
    ->Arg(2000)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(scan, within_100km, CountModel::bernoulli, 100)
    ->Arg(400)
    ->Arg(2000)
    ->Arg(20000)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace epitie::scan
