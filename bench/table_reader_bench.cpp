#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "core/random.hpp"
#include "io/tables/table_reader.hpp"

namespace {

/// A million respondents in eight columns. The target is under 2 s.
void read_a_million_rows(benchmark::State& state) {
  epitie::Random random(1, 1, "rows");
  std::string text = "id,sex,age,stratum,cluster,weight,partners,hiv\n";
  for (int row = 0; row < 1'000'000; ++row) {
    text += fmt::format("R{},{},{},{},{},{:.6f},{},{}\n", row, random.chance(0.5) ? "F" : "M",
                        15 + random.below(35), row / 50'000, row / 25, 0.2 + random.exponential(),
                        random.below(4), random.chance(0.3) ? "NA" : "0");
  }
  for ([[maybe_unused]] const auto round : state) {
    benchmark::DoNotOptimize(epitie::parse_table(text, "respondents.csv"));
  }
}
BENCHMARK(read_a_million_rows)->Unit(benchmark::kMillisecond);

}  // namespace
