#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stats/summary.hpp"
#include "stats/uncertainty.hpp"
#include "study/design/plan.hpp"

namespace epitie::study {

using Warn = std::function<void(const std::string&)>;

/// One quantity in each unit, and in each run.
struct Sampled {
  std::vector<double> units;
  std::vector<double> runs;
};

/// One scenario's outcomes in independent units, which pair up across scenarios and alternatives:
/// a value for each run, or the mean of each sample's runs.
struct Units {
  std::vector<Outcome> outcomes;
  std::vector<std::vector<double>> values;      ///< by outcome
  std::vector<std::vector<double>> runs;        ///< the same; empty if each unit is one run
  std::shared_ptr<const SampledRuns> sampling;  ///< null unless inputs are drawn

  void add(Outcome outcome, std::vector<double> in_runs);
  const std::vector<double>* find(const std::string& outcome) const;
  const std::vector<double>& runs_of(std::size_t outcome) const {
    return (runs.empty() ? values : runs)[outcome];
  }
  std::optional<Sampled> sampled(const std::string& outcome) const;
  /// Of a Sobol design, only the first two points of each block are independent draws. All but
  /// `sobol_sensitivity` need this done first.
  void keep_independent(const Sampler& sampler);
};

bool is_independent(const Sampler& sampler, std::size_t sample);
/// The values of the independent samples, where each sample has `each` values.
std::vector<double> independent_draws(const Sampler& sampler, const std::vector<double>& values,
                                      std::size_t each = 1);
/// Empty unless both have the outcome.
std::optional<Sampled> subtract(const Units& one, const Units& other, const std::string& outcome);
/// With the 95% confidence interval of its Monte Carlo error.
PairedEstimate mean_estimate(const std::vector<double>& units);

/// uncertainty_low, uncertainty_high and noise_share, for a table that has no rows yet.
void add_uncertainty_columns(Table& table);
void append_uncertainty(std::vector<Cell>& row, const UncertaintyInterval& interval);

}  // namespace epitie::study
