#pragma once

#include "models/simulator/network_model.hpp"
#include "simulator/trial/trial_design.hpp"

namespace epitie {

/// Each replicate is one trial and its community control, both from the same burnt-in community.
class TrialSetup : public NetworkSetup {
 public:
  TrialSetup(Plan plan, const TrialDesign& design)
      : NetworkSetup(std::move(plan)), design_(design) {}

  std::vector<Outcome> outcomes() const override;
  void prepare(const Context& context) override;
  void check_start(const Context& context, bool first_state) override;
  Run run(const Context& context, std::uint64_t replicate) const override;
  Results conclude(std::span<const Run> runs) const override;
  void upgrade(Run& run) const override;

 private:
  struct BurnIn;
  std::string burn_in_key(std::uint64_t seed) const;
  double count_eligible(const World& world) const;
  std::uint64_t find_median_run(const Context& context) const;

  TrialDesign design_;
  std::shared_ptr<const BurnIn> start_;
};

}  // namespace epitie
