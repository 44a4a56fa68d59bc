#pragma once

#include <map>
#include <string>

#include "io/scenario/scenario_file.hpp"
#include "network/fit/fitter.hpp"
#include "network/process/network.hpp"
#include "support/moments.hpp"

namespace epitie::test {

/// A scenario's network, fitted, in a closed population and with time in mean durations.
struct ClosedNetwork {
  explicit ClosedNetwork(const std::string& toml) {
    Value scenario = parse_scenario(toml, {"test.toml", "."});
    scenario.set("population.turnover", "closed");
    const ParameterReader in(scenario);
    population = read_population(in.section("population"), values, 0);
    spec = read_network(in.section("network"), population, population.vocabulary, values, 0, {});
    in.finish();
    fit = fit_network(spec, population, population.vocabulary, values, {});
    Random random(1, 1, "people");
    people = population.draw_initial(population.size, values, random);
  }

  Network start() const {
    Network network(fit->structure, people, fit->coefficients, Random(1, 1, "ties"));
    network.settle(10, false);
    return network;
  }

  /// As statnet reports it, with the size offset in the coefficient of ties.
  double coefficient(const std::string& name) const {
    for (std::size_t i = 0; i < spec.statistics.size(); ++i) {
      if (spec.statistics[i].name != name) continue;
      return fit->coefficients[i] -
             (spec.statistics[i].counts_all_ties ? std::log(people.size()) : 0);
    }
    throw std::invalid_argument(name);
  }

  /// Each statistic's count, as the means of 20 batches.
  std::map<std::string, Moments> long_run_counts(double durations) const {
    Network network = start();
    std::map<std::string, Moments> counts;
    const int samples = static_cast<int>(durations / 20 * 2);
    for (int batch = 0; batch < 20; ++batch) {
      std::vector<double> sums(spec.statistics.size());
      for (int sample = 0; sample < samples; ++sample) {
        network.run_until(network.now() + 0.5);
        for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += network.count(i);
      }
      for (std::size_t i = 0; i < sums.size(); ++i)
        counts[spec.statistics[i].name].add(sums[i] / samples);
    }
    return counts;
  }

  VaryingValues values;
  Population population;
  NetworkSpec spec;
  std::shared_ptr<const Fit> fit;
  People people{0, false};
};

}  // namespace epitie::test
