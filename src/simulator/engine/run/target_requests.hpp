#pragma once

#include <string>
#include <vector>

#include "simulator/engine/request.hpp"
#include "simulator/engine/run/plan.hpp"

namespace epitie {

/// Follows each target of the network year by year, for the table `realised`.
class TargetRequests {
 public:
  TargetRequests(const Plan& plan, const World& world);

  /// Call after every step.
  void observe(const Plan& plan, const World& world);
  void finish(const Plan& plan, Run& run) const;

  /// The key that set a statistic's target, without its group.
  static std::string key_of(const Plan& plan, std::size_t statistic);
  /// What the user can do when a statistic misses its target.
  static std::string advice(const Plan& plan, const Statistic& statistic);

 private:
  struct Target {
    std::size_t statistic = 0;
    bool is_rate = false;  // of new partners
    double formed = 0;     // for a rate: ties so far, present or ended
    double spread = 0;     // for a mean over ties: a bound on one tie's deviation
    Request request;
  };
  void sample(const Plan& plan, const World& world, Target& target, double years);

  std::vector<Target> targets_;
  double stepped_at_ = 0;
  double sampled_at_ = 0;
};

/// A statistic's base; 0 for a mean over contacts while their rate is 0.
double present_base(const Plan& plan, const World& world, std::size_t statistic);

/// Whether the next step begins in another calendar year than `since`, or the run is over.
bool ends_a_year(const Plan& plan, double since, double now);

}  // namespace epitie
