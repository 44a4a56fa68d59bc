#pragma once

#include <algorithm>
#include <string>

#include "io/scenario/scenario_file.hpp"
#include "models/simulator/network_model.hpp"
#include "support/errors.hpp"
#include "support/moments.hpp"

namespace epitie::test {

/// Ghana's coefficients in place of its targets, on fewer people: quick, with nothing to fit.
inline const std::string quick_epidemic = R"(
  extends = "ghana"
  years = 30
  population.size = 1500
  hiv.initial_prevalence = 0.2
  [network.main]
  mean_degree.coefficient = -4.38
  coefficient_size = 10000
  concurrency = { male.coefficient = -2.167, female.coefficient = -4.996 }
  age_gap.spread.coefficient = -0.2351
)";

/// A scenario of the network model, with changes laid over it, and its runs.
class Simulated {
 public:
  Simulated(const std::string& base, const std::string& changes, int replicates = 1,
            Plan::Purpose purpose = Plan::Purpose::epidemic,
            const std::vector<ModuleReader>& extra = {}) {
    static Cache cache;
    context = {.seed = 1, .cache = &cache};
    Value scenario = resolve_extends(parse_scenario(base, {"test.toml", "."}));
    scenario.merge(parse_scenario(changes, {"changes.toml", "."}));
    for (const char* key : {"title", "model", "seed", "replicates", "format", "calibration"})
      scenario.take(key);
    const ParameterReader in(scenario);
    const Model model = network_model_with(extra);
    setup = purpose == Plan::Purpose::epidemic ? model.read(in) : model.read_diagnosis(in);
    in.finish();
    setup->prepare(context);
    for (int replicate = 1; replicate <= replicates; ++replicate)
      runs.push_back(setup->run(context, replicate));
  }

  Moments outcome(const std::string& name) const {
    Moments values;
    for (const Run& run : runs) values.add(run.outcomes.at(place_of(name, setup->outcomes())));
    return values;
  }
  /// `year` counts from the start of the run.
  Moments series(const std::string& name, std::size_t year) const {
    const std::vector<Outcome> names = setup->series_outcomes();
    Moments values;
    for (const Run& run : runs)
      values.add(run.series.at(year * names.size() + place_of(name, names)));
    return values;
  }
  Results conclusion() const { return setup->conclude(runs); }
  /// A number from a concluding table, in the row where `key_column` is `key`.
  double concluded(const std::string& table, const std::string& key_column, const std::string& key,
                   const std::string& column) const {
    const Table found = conclusion().tables.at(table);
    const std::vector<std::string>& keys = found.column(key_column).texts;
    return found.numbers(column).at(std::find(keys.begin(), keys.end(), key) - keys.begin());
  }
  double statistic(const std::string& name) const {
    return concluded("network", "statistic", name, "mean");
  }
  const Plan& plan() const { return static_cast<const NetworkSetup&>(*setup).plan(); }

  Context context;
  std::unique_ptr<Setup> setup;
  std::vector<Run> runs;

 private:
  static std::size_t place_of(const std::string& name, const std::vector<Outcome>& names) {
    const auto found = std::find_if(names.begin(), names.end(),
                                    [&](const Outcome& each) { return each.name == name; });
    if (found == names.end()) throw std::invalid_argument("no outcome " + name);
    return found - names.begin();
  }
};

/// Exact, with undefined values equal to each other.
inline std::string spelt_out(std::span<const double> numbers, std::size_t count = ~std::size_t{0}) {
  std::string text;
  for (std::size_t i = 0; i < std::min(count, numbers.size()); ++i)
    text += fmt::format("{} ", numbers[i]);
  return text;
}

/// Four standard errors of the difference between two independent means.
inline double tolerance(const Moments& one, const Moments& other) {
  return 4 * std::hypot(one.se(), other.se());
}

}  // namespace epitie::test
