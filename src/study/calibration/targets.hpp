#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "study/calibration/year_match.hpp"

namespace epitie::study {

/// An observation that the model's mean should match.
struct Target {
  std::string outcome;    ///< with its sex and ages, such as "prevalence_female_15_24"
  double year = missing;  ///< missing for an outcome of the whole run
  double value = missing;
  double sd = missing;
  /// In a run's `outcomes`; or, if it has a year, in the first row of its `series`.
  std::size_t position = 0;
  std::size_t row_length = 0;  ///< the outcomes in a row of the series
  YearMatch match;             ///< empty without a year

  double in(const Run& run) const;
  /// Whether `position` means another outcome or year in the runs of this setup.
  bool is_displaced_in(const Setup& setup) const;
  /// Such as "incidence in 2011".
  std::string label() const;
};

/// Reads `calibration.targets`, and finds each among the outcomes of `setup`. A random model counts
/// events, so the rates in its series are over the time since the row before. Those of a
/// `deterministic` one are at an instant. `columns` receives a line on how each file was read.
std::vector<Target> read_targets(const Value& list, const Setup& setup,
                                 std::set<std::string>& files, std::vector<std::string>& warnings,
                                 const TableReader& tables = every_format(),
                                 bool deterministic = false,
                                 std::vector<std::string>* columns = nullptr);

}  // namespace epitie::study
