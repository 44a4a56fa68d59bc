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
  /// A statistic in the units of its target, as of the last `observe`; missing if it has no base.
  double value_of(const Plan& plan, const World& world, std::size_t statistic) const;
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
  /// The expected contacts are renewed only now and then. In between, their rate per person holds.
  struct ContactRate {
    std::size_t statistic = 0;
    double count = -1;
    double per_person = 0;
  };
  void sample(const Plan& plan, const World& world, Target& target, double years);

  std::vector<Target> targets_;
  std::vector<ContactRate> contact_rates_;
  double stepped_at_ = 0;
  double sampled_at_ = 0;
};

/// Whether the next step begins in another calendar year than `since`, or the run is over.
bool ends_a_year(const Plan& plan, double since, double now);

}  // namespace epitie
