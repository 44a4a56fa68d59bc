#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "study/design/axes.hpp"
#include "study/design/sampler.hpp"

namespace epitie::study {

/// One set of inputs, ready to prepare and run.
struct Point {
  std::vector<std::unique_ptr<Setup>> setups;  ///< the baseline, then each alternative
  std::uint64_t seed = 1;
  std::vector<std::vector<Notice>> notices;  ///< for each setup
  std::vector<std::string> names;            ///< of each, for messages; empty for the baseline
  std::vector<std::string> columns_read;     ///< what its readers said of their files' columns
};

/// What a study will run. Runs are numbered from 0 by scenario, then sample, then replicate; each
/// number stands for the baseline and its alternatives together.
struct Plan {
  /// Refuses a study that is malformed or too large. It reads no key of the model.
  Plan(const Value& scenario, Model chosen, TableReader tables = every_format());

  Model model;
  TableReader table_reader;
  Settings settings;
  Value base;              ///< the model's keys
  std::vector<Axis> axes;  ///< rows, swept keys, one-way; the last changes fastest
  Axis alternatives;       ///< the baseline first; it has no column if it is alone
  Sampler sampler;
  std::size_t replicates = 1;
  std::size_t scenarios = 1;
  /// For each axis, the level that rate ratios compare with, if it has one. Empty for no ratios.
  std::vector<std::optional<std::size_t>> reference;
  /// Swept keys that an alternative overrides. Such a key's column has the value that was used, and
  /// a column `swept.KEY` after it tells the scenarios apart.
  std::set<std::string> overridden;
  std::vector<std::string> warnings;
  /// Which column of each file played which role. A `Study` adds those of its scenarios' files.
  std::vector<std::string> columns_read;

  std::size_t runs_per_scenario() const { return sampler.size() * replicates; }
  std::size_t runs() const { return scenarios * runs_per_scenario(); }

  /// The level of each axis in a scenario, and the reverse.
  std::vector<std::size_t> levels(std::size_t scenario) const;
  std::size_t scenario_at(const std::vector<std::size_t>& levels) const;
  /// The first columns of the result files, and their cells.
  std::vector<std::string> columns() const;
  std::vector<Cell> labels(std::size_t scenario, std::size_t alternative) const;
  /// Such as "art.coverage = 0.3, country = Kenya"; empty for a lone scenario.
  std::string describe(std::size_t scenario, std::size_t alternative = 0) const;

  Value::Entries sampled(std::size_t scenario, std::size_t sample) const;
  /// The same, but with the alternative's own value wherever it overrides the drawn one.
  Value::Entries used_sample(std::size_t scenario, std::size_t sample,
                             std::size_t alternative) const;
  Value::Entries central_sample(std::size_t scenario) const;
  /// What an alternative changes in one scenario, with any of its own keys that are varied.
  Value::Entries changes(std::size_t scenario, const Value::Entries& drawn,
                         std::size_t alternative) const;
  /// The model's keys in one scenario and alternative, with `drawn` set.
  Value values(std::size_t scenario, const Value::Entries& drawn, std::size_t alternative) const;
  /// Reads and checks the model's keys.
  Point point(std::size_t scenario, const Value::Entries& drawn) const;
  /// The scenario at its inputs' medians. It names the outcomes and years of all of its samples.
  Point typical_point(std::size_t scenario) const;
  /// Reads one `values` through a reader made from them.
  std::unique_ptr<Setup> read(const ParameterReader& reader) const;
};

/// Every key of a model.
std::vector<ParameterInfo> model_parameters(const Model& model);

}  // namespace epitie::study
