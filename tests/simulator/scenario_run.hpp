#pragma once

#include <gtest/gtest.h>

#include <map>
#include <string>

#include "io/scenario/scenario_file.hpp"
#include "models/simulator/assembly.hpp"
#include "simulator/engine/run/simulation.hpp"
#include "support/errors.hpp"

namespace epitie::test {

/// A scenario of the network model: each text is laid over those before it.
inline Value layered_scenario(std::initializer_list<std::string> texts) {
  Value scenario;
  for (const std::string& text : texts) {
    scenario.merge(resolve_extends(parse_scenario(text, {"test.toml", "."})));
  }
  return scenario;
}

inline Plan layered_plan(std::initializer_list<std::string> texts,
                         const std::vector<ModuleReader>& extra = {}) {
  Value scenario = layered_scenario(texts);
  for (const char* key : {"title", "model", "seed", "replicates"}) scenario.take(key);
  const ParameterReader in(scenario);
  Plan plan = read_plan(in, Plan::Purpose::epidemic, extra);
  in.finish();
  plan.prepare({});
  return plan;
}

/// One run, with its outcomes and series by name.
struct NamedRun {
  explicit NamedRun(const Plan& plan, std::uint64_t replicate = 1)
      : run(Simulation(plan, 1, replicate).finish({})) {
    for (const Outcome& outcome : Recorder::outcomes(plan)) {
      const double value = run.outcomes.at(outcomes.size());
      EXPECT_TRUE(outcomes.emplace(outcome.name, value).second) << outcome.name;
    }
    const std::vector<Outcome> yearly = Recorder::series_outcomes(plan);
    for (std::size_t i = 0; i < run.series.size(); ++i) {
      series[yearly[i % yearly.size()].name].push_back(run.series[i]);
    }
  }
  double operator[](const std::string& name) const { return outcomes.at(name); }

  Run run;
  std::map<std::string, double> outcomes;
  std::map<std::string, std::vector<double>> series;
};

/// Four standard errors of a share among `count` independent people.
inline double share_tolerance(double share, double count) {
  return 4 * std::sqrt(share * (1 - share) / count) + 1e-12;
}

/// 20,000 people who never age, with no ties and no HIV.
inline const std::string lone_people = R"(
  years = 2
  step = "1 month"
  population = { size = 20000, male_share = 0.5, turnover = "closed" }
  network.main = { rule = "share", share = 0, duration = "1000 years", condom_use = 0 }
  hiv = { course = "stages", initial_prevalence = 0, time_to_aids.scale = "1000 years" }
  outcomes.window = "1 month"
)";

/// Laid over them: 10,000 lasting couples, each with an act a month.
inline const std::string lasting_couples = R"(
  network.main.share = 1
  acts.rate = "1 / month"
)";

}  // namespace epitie::test
