#pragma once

#include <optional>
#include <string>

#include "core/table.hpp"

namespace epitie::survey {

/// What the simulator makes of a scenario.
struct TrialRun {
  std::optional<std::string> objection;  ///< why it was refused, or could not be fitted
  double duration_days = missing;        ///< of the ties in one replicate, if one was run
};

/// Reads and fits a network scenario, and with `simulate` runs it once.
TrialRun try_scenario(const std::string& text, bool simulate);

}  // namespace epitie::survey
