#include "simulator/engine/run/memory.hpp"

#include <future>
#include <regex>

#include "simulator/simulated.hpp"

namespace epitie {
namespace {

using test::Simulated;

/// What the refusal of a billion people, with as many ties as a layer allows, says they need.
double gigabytes_for(const std::string& changes) {
  const std::string message = test::refusal([&] {
    Simulated(
        "extends = 'ghana'\npopulation.size = 1000000000\n"
        "network.casual = { mean_degree = 20, duration = '1 year' }",
        changes, 0);
  });
  std::smatch found;
  EXPECT_TRUE(
      std::regex_search(message, found, std::regex("population.size.*needs about ([0-9.]+) GB")))
      << message;
  return found.empty() ? missing : std::stod(found[1]);
}

TEST(Memory, APopulationThatCannotFitIsRefusedWithAnEstimateOfAllThatItHolds) {
  const double plain = gigabytes_for("");
  // A co-infection's state alone is 16 bytes a person.
  EXPECT_GT(gigabytes_for("coinfections.hsv2.preset = 'hsv2'"), plain + 16);
  EXPECT_GT(gigabytes_for("export.ties = true"), 100 * plain);
  EXPECT_NEAR(gigabytes_for("trial.coverage = 0.2"), 2 * plain, 0.2);
}

TEST(Memory, APopulationThatGrowsWithoutBoundStopsAndSaysWhatToChange) {
  EXPECT_THAT(test::refusal([] {
                Simulated(test::quick_epidemic,
                          "population = { entry_rate = '0.5 / year', max_size = 5000 }");
              }),
              test::mentions("grew from 1500", "population.max_size", "population.entry_rate"));
}

TEST(Memory, RunsThatWillOutgrowItTakeTurns) {
  const Simulated growing(test::quick_epidemic,
                          "population = { entry_rate = '2 / year', max_size = 2000000000 }\n"
                          "export.ties = true\nyears = 1000",
                          0);
  std::future<void> second;
  {
    const MemoryTurn first(growing.plan());
    second = std::async(std::launch::async, [&] { const MemoryTurn turn(growing.plan()); });
    EXPECT_EQ(second.wait_for(std::chrono::milliseconds(100)), std::future_status::timeout);
  }
  second.get();
}

}  // namespace
}  // namespace epitie
