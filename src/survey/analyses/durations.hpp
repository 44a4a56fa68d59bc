#pragma once

#include <optional>
#include <string>

#include "core/results.hpp"

namespace epitie::survey {

struct DurationOptions {
  std::string time;  ///< names of columns; `entry` and `weight` may be empty
  std::string event;
  std::string entry;
  std::string weight;
  std::optional<double> horizon;  ///< of the restricted mean; the longest time if not given
  double percentile = 75;  ///< the survival, in percent, at which the constant hazard is matched
};

/// The tables `curve` (Kaplan-Meier) and `durations` (its summaries), in the unit of `time`.
Results durations(const Table& data, const DurationOptions& named);

}  // namespace epitie::survey
