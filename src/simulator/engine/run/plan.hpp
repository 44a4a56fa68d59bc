#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "network/fit/fitter.hpp"
#include "simulator/engine/acts.hpp"

namespace epitie {

/// A scenario of the network model, read and checked. All its runs share it, and none changes it.
struct Plan {
  enum class Purpose { epidemic, diagnosis };

  Purpose purpose = Purpose::epidemic;
  double start_year = 0;
  double years = 0;
  double horizon = 0;  ///< `years`, and then any trial
  Duration step;
  Duration window;  ///< outcomes are means over this last stretch
  std::optional<Duration> series_step;

  std::shared_ptr<const Population> population;
  Vocabulary network_vocabulary;
  VaryingValues values;
  NetworkSpec network;
  Acts acts;
  std::vector<ModulePlan> modules;  ///< in the order in which they hear of events
  Value scenario;
  std::vector<std::string> warnings;

  std::shared_ptr<const Fit> fit;  ///< set by `prepare`
  void prepare(const Context& context);
  /// In order: the times at which a target of the network jumps, here or in a scenario that this is
  /// compared with. A step is taken in parts at these, so that the change comes on its day.
  std::vector<double> jumps;

  /// When step `index` starts, counting from 0. The last step is cut short at the horizon.
  double step_time(std::size_t index) const;
  /// When each part of that step starts.
  std::vector<double> part_times(std::size_t index) const;
  /// The number of steps that start before `time`.
  std::size_t steps_before(double time) const;
  /// When the means over the window begin: they take in all of the step in which it opens.
  double window_start() const;
  /// The times of the series' rows, from 0. Every whole year is among them, and the end of the run
  /// too if they are less than a year apart.
  std::vector<double> series_times() const;
};

}  // namespace epitie
