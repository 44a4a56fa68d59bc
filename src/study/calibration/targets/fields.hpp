#pragma once

#include <string>
#include <vector>

#include "io/tables/downloads/series.hpp"
#include "study/calibration/targets.hpp"

namespace epitie::study {

/// What a model's runs give.
struct RunLayout {
  std::vector<Outcome> outcomes, series_outcomes;
  std::vector<double> years;
  bool deterministic = false;

  /// Null if the model does not give it.
  const Outcome* find(const std::string& name, bool yearly) const;
  Timing timing(const Outcome& outcome) const;
};

/// An entry of `calibration.targets`. A row of its file goes before it in each field.
struct TargetFields {
  std::string key;
  const Value& entry;
  const RunLayout& layout;
  std::vector<std::string>& warnings;

  double number(const std::string& name, double fallback = missing) const;
  /// A number or a percentage such as "10%", with the entry's `scale` as its factor.
  downloads::Figure figure(const std::string& name) const;
  std::string text(const std::string& name) const;
  /// `text` follows the entry's key directly.
  void warn(const std::string& text) const;

  downloads::Measure measure(const downloads::Observation& row) const;
  /// Its `match` has no rows if the run does not reach its year. `place` is the row's, for
  /// messages.
  Target target(const downloads::Observation& row, const std::string& place) const;
  [[noreturn]] void refuse_year(const Target& target, const std::string& place) const;
  /// Warns of values and errors that are possible, but likelier to be in the wrong unit.
  void warn_of_units(const std::vector<Target>& targets, bool errors_were_scaled) const;
};

}  // namespace epitie::study
