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
/// and `fit`, the file `calibrated.toml`, and the facts `reached` ("true" or "false") and
/// `verdict`.
class Calibration {
 public:
  /// Checks the scenario, the inputs' bounds and the targets. It runs nothing.
  Calibration(const Value& scenario, const std::vector<Model>& models, const Options& options = {},
              const TableReader& tables = every_format());

  Results run(const Options& options = {}) const;
  /// The tables `search_runs` and `search_targets`: what each run in the journal gave.
  Results saved_tables(const Journal& journal) const;

  const std::string& record() const { return record_; }
  std::string identity() const;

 private:
  Value::Entries values_at(const std::vector<double>& point) const;
  void check_bounds() const;
  Points residuals(Runner& runner, const Points& points, std::size_t replicates,
                   std::string& failure) const;
  Found search(Runner& runner) const;

  Value scenario_;  ///< without `[calibration]`
  Value baseline_;  ///< and without what varies it
  std::shared_ptr<const Plan> plan_;
  std::vector<Input> inputs_;
  std::vector<Target> targets_;
  std::size_t search_runs_ = 0;  ///< 0 for a deterministic model, which takes what it needs
  std::vector<std::string> warnings_;
  std::string record_;
  InputWatch watch_;
};

}  // namespace epitie::study
