#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/model.hpp"

namespace epitie::study {

/// An observation that the model's mean should match.
struct Target {
  std::string outcome;    ///< with its sex and ages, such as "prevalence_female_15_24"
  double year = missing;  ///< missing for an outcome of the whole run
  double value = missing;
  double sd = missing;
  std::size_t position = 0;  ///< in a run's `series` if it has a year, and else in `outcomes`

  double in(const Run& run) const;
  /// Whether `position` means another outcome or year in the runs of this setup.
  bool is_displaced_in(const Setup& setup) const;
};

/// Reads `calibration.targets`, and finds each among the outcomes of `setup`.
std::vector<Target> read_targets(const Value& list, const Setup& setup,
                                 std::set<std::string>& files, std::vector<std::string>& warnings,
                                 const TableReader& tables = every_format());

}  // namespace epitie::study
