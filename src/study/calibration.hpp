#pragma once

#include <memory>
#include <string>
#include <vector>

#include "study/calibration/search.hpp"
#include "study/calibration/targets.hpp"
#include "study/design/inputs.hpp"
#include "study/execution/input_watch.hpp"
#include "study/options.hpp"

namespace epitie::study {

struct Plan;
class Runner;

/// Fits the inputs of a scenario's `[calibration]` so that the model's mean matches its targets.
///
/// The results are those of a `Study` of the best fit, with the tables `calibration`, `posterior`
/// and `fit`, the file `calibrated.toml`, and the facts `reached` ("true", "false" or "unclear")
/// and `verdict`.
class Calibration {
 public:
  /// Checks the scenario, the inputs' bounds and the targets. It runs nothing.
  Calibration(const Value& scenario, const std::vector<Model>& models, const Options& options = {},
              const TableReader& tables = every_format());

  Results run(const Options& options = {}) const;
  /// Does what the first run does at its start, such as fitting the network, and throws InputError
  /// if the search could not begin. It returns every warning that needs no run.
  std::vector<std::string> rehearse(const Options& options = {}) const;
  /// The tables `search_runs` and `search_targets`: what each run in the journal gave.
  Results saved_tables(const Journal& journal) const;

  const std::string& record() const { return record_; }
  std::string identity() const;
  /// Such as "Model network: 1 input, 2 targets; about 700 runs to search, ...".
  std::string describe_size() const;
  /// About the inputs and targets. The results repeat them.
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// Those, and the scenario's own with the inputs at their medians.
  std::vector<std::string> early_warnings() const;
  /// Which column of each file played which role. The results repeat it, as the fact `columns`.
  const std::vector<std::string>& columns_read() const { return columns_read_; }

 private:
  Value::Entries values_at(const std::vector<double>& point) const;
  std::vector<double> centre() const { return std::vector<double>(inputs_.size(), 0.5); }
  void check_bounds() const;
  /// Why the model cannot start a run at this point; empty if it can.
  std::string obstacle_at(const std::vector<double>& point, const Options& options) const;
  /// If `paired`, every run has the same random numbers.
  Points residuals(Runner& runner, const Points& points, std::size_t replicates, bool paired,
                   std::string& failure) const;
  Found search(Runner& runner, std::vector<std::string>& warnings) const;

  Value scenario_;  ///< without `[calibration]`
  Value baseline_;  ///< and without what varies it
  std::shared_ptr<const Plan> plan_;
  std::vector<Input> inputs_;
  std::vector<Target> targets_;
  std::size_t search_runs_ = 0;          ///< 0 for a deterministic model, which takes what it needs
  std::size_t check_runs_ = 0;           ///< of the best fit
  std::vector<std::string> left_aside_;  ///< the tables that vary the baseline
  std::vector<std::string> warnings_;
  std::vector<std::string> centre_warnings_;  ///< of the whole study, at the priors' medians
  std::vector<std::string> columns_read_;
  std::string record_;
  InputWatch watch_;
};

}  // namespace epitie::study
