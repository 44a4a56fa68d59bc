#pragma once

#include <map>
#include <string>
#include <vector>

#include "study/analysis/about_list.hpp"
#include "study/analysis/analysis.hpp"
#include "study/analysis/impact/comparisons.hpp"
#include "study/analysis/series_store.hpp"
#include "study/analysis/table_stack.hpp"
#include "study/analysis/warning_list.hpp"

namespace epitie::study {

inline constexpr std::string_view unlike_samples =
    "the runs of one scenario differ in their outcomes or years; put a key that changes those in "
    "[sweep], not [uncertainty]";

/// Turns a study's runs, taken in order, into its results. It holds one scenario's runs at a time.
class Collector {
 public:
  /// With only some of the runs, nothing is compared.
  enum class Runs { all, some };

  Collector(const Plan& plan, const Options& options, Runs runs = Runs::all);

  void take(std::size_t run, std::vector<Run>& runs);
  Results finish();

 private:
  /// The baseline or an alternative of the current scenario.
  struct Arm {
    std::unique_ptr<Setup> setup;
    std::vector<Cell> labels;
    std::string name;
    std::vector<Outcome> outcomes;
    std::vector<Outcome> series_outcomes;
    std::vector<double> years;
    SeriesStore series;
    std::vector<Run> runs;  ///< only their outcomes and workings
  };

  void begin_scenario();
  void keep(Arm& arm, Run& run);
  void end_scenario();
  void mark_sampling(Run& run) const;
  Table drawn_inputs() const;
  /// The values of the sampled keys in one arm, for replicates.csv.
  Table sampled_inputs(std::size_t arm) const;
  Units add_outcomes(const Arm& arm, const Table& inputs);
  void add_series(const Arm& arm);
  void add_conclusions(const Arm& arm);
  void add_sensitivity(const Arm& arm, const Table& inputs, Units& units);
  Comparisons::AddTable table_adder();
  void add_ratios();
  void list_outcomes(const std::vector<Outcome>& outcomes, const std::string& file);
  Warn warn_in(const std::string& scenario);

  const Plan& plan_;
  const Options& options_;
  Runs taken_;
  std::size_t scenario_ = 0;
  std::vector<std::size_t> replicates_;  ///< of the scenario's runs so far, counting from 1
  std::vector<Arm> arms_;
  std::shared_ptr<const SampledRuns> sampling_;  ///< null without samples, or with only some runs
  std::optional<Comparisons> comparisons_;
  TableStack stack_;
  WarningList warnings_;
  AboutList about_;
  Results results_;
  Table dictionary_{{"outcome", "file", "scale", "headline", "help"}};
  std::set<std::pair<std::string, std::string>> listed_;
  std::vector<Units> rates_;  ///< by scenario, then alternative; kept for the rate ratios
};

}  // namespace epitie::study
