#pragma once

#include <span>
#include <vector>

#include "simulator/engine/run/plan.hpp"
#include "simulator/engine/run/target_requests.hpp"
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

/// Follows each statistic and duration against its target, for the tables `network` and `realised`.
class NetworkRecorder {
 public:
  NetworkRecorder(const Plan& plan, const World& world);

  /// Samples about once a month.
  void observe(const Plan& plan, const World& world);
  void finish(Run& run) const;
  /// Adds what the table `realised` needs.
  void finish_requests(const Plan& plan, Run& run) const;
  /// For programs of release 0.1.0, which skip this many numbers of `Run::working`.
  static std::size_t working_size(const Plan& /*plan*/) { return 0; }
  /// Both tables, and their warnings. `realised` takes in every module's requests too.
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
    std::size_t layer = 0, part = 0;
    double ended = 0;  // at the last look for `realised`
  };
  struct DurationRow {
    double tie_years = 0, expected_endings = 0, endings = 0;
  };
  void sort_ties_by_duration(const Plan& plan);

  void observe_durations(const Plan& plan, const World& world);

  std::vector<Tracked> statistics_;
  std::vector<DurationClass> classes_;
  std::vector<DurationRow> durations_;
  double sampled_at_ = 0;
  TargetRequests targets_;
  std::vector<Request> duration_requests_;  // by layer
  double durations_seen_at_ = 0;
  double between_looks_ = 0;
};

}  // namespace epitie
