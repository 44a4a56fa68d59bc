#pragma once

#include <span>
#include <vector>

#include "simulator/engine/run/plan.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {

/// One run's part in a row of the table `network`: each statistic, and then each duration.
struct NetworkRow {
  double whole_mean = 0, whole_square = 0, whole_target = 0;
  double window_mean = 0, window_target = 0;
  double fitted = 0;
  double target_count = 0;
};
inline constexpr Working<NetworkRow> network_rows{"network"};

/// Follows each statistic and duration against its target, for the table `network`.
class NetworkRecorder {
 public:
  NetworkRecorder(const Plan& plan, const World& world);

  /// Samples about once a month.
  void observe(const Plan& plan, const World& world);
  void finish(Run& run) const;
  /// For programs of release 0.1.0, which skip this many numbers of `Run::working`.
  static std::size_t working_size(const Plan& /*plan*/) { return 0; }
  /// The table, and a warning for each statistic that strays from its target.
  static Results conclude(const Plan& plan, std::span<const Run> runs);

 private:
  struct Mean {
    double weight = 0, value = 0, square = 0, target = 0;
    void add(double sampled, double wanted, double years);
  };
  struct Tracked {
    Mean whole, window;
    double coefficient = missing;
    double count = missing;  // the target as a count, at the start
  };
  /// The ties that take their duration from one pair of groups.
  struct DurationClass {
    std::size_t row = 0;
    VaryingId duration{};
    Traits one, other;
    Sum ties;
  };
  struct DurationRow {
    double tie_years = 0, expected_endings = 0, endings = 0;
  };
  void sort_ties_by_duration(const Plan& plan);

  std::vector<Tracked> statistics_;
  std::vector<DurationClass> classes_;
  std::vector<DurationRow> durations_;
  double sampled_at_ = 0;
};

}  // namespace epitie
