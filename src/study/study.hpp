#pragma once

#include <memory>
#include <string>
#include <vector>

#include "study/execution/input_watch.hpp"
#include "study/execution/journal.hpp"
#include "study/options.hpp"

namespace epitie::study {

struct Plan;
class Runner;

/// A scenario with all that it asks for: replicates, sweeps, rows, alternatives and samples.
///
///     Value scenario = load_scenario("ghana");
///     set_key(scenario, "art.coverage", 0.5);
///     const Results results = study::Study(scenario, all_models()).run();
///
/// Besides its tables, the results have the file `scenario.toml`, the table `outcomes` (each one's
/// scale and help) and these facts: model, deterministic, seed, scenarios, samples, replicates;
/// `labels` and `sampled` (names of columns, one a line); `model_tables`, `print` and `streamed`
/// (names of tables, between commas); and `columns`, if it read a user's table.
class Study {
 public:
  enum class Kind { run, diagnose };

  /// Checks every scenario, and throws InputError for the first that is wrong. It runs nothing.
  Study(const Value& scenario, const std::vector<Model>& models, Kind kind = Kind::run,
        const Options& options = {}, const TableReader& tables = every_format());

  Results run(const Options& options = {}) const;
  /// As part of larger work, whose journal numbers these runs from `saved_from`.
  Results run(Runner& runner, std::size_t saved_from) const;
  /// The tables of whichever runs the journal holds, without those that compare scenarios or
  /// samples, which need them all. It runs nothing.
  Results saved_tables(const Journal& journal, const Options& options = {}) const;
  /// Saves one shard's runs to `options.journal`, from which `run` can later gather them.
  void run_shard(Shard shard, const Options& options) const;

  std::string kind() const { return kind_ == Kind::run ? "run" : "diagnose"; }
  const Plan& plan() const { return *plan_; }
  /// A run of the baseline with its alternatives counts as one.
  std::size_t runs() const;
  /// Every value used, as a scenario that gives the same results from any folder.
  const std::string& record() const { return record_; }
  /// Changes with any value, input file, release of the program or its random streams.
  std::string identity() const;

 private:
  Kind kind_;
  std::shared_ptr<const Plan> plan_;
  std::string record_;
  InputWatch watch_;
};

}  // namespace epitie::study
