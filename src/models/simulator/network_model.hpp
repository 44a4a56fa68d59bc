#pragma once

#include "core/burden.hpp"
#include "core/start_check.hpp"
#include "models/simulator/assembly.hpp"

namespace epitie {

/// The model `network`, with any modules of the caller's own after the built-in ones.
Model network_model_with(const std::vector<ModuleReader>& extra);

/// Replicates of one plan, from start to horizon.
class NetworkSetup : public Setup, public StartCheck, public CountsBurden {
 public:
  explicit NetworkSetup(Plan plan) : plan_(std::move(plan)) {}

  const Plan& plan() const { return plan_; }
  std::vector<Outcome> outcomes() const override;
  std::vector<Outcome> series_outcomes() const override;
  std::vector<double> series_years() const override;
  std::vector<std::string> agree_with(std::span<const Setup* const> arms) override;
  void prepare(const Context& context) override { plan_.prepare(context); }
  void check_start(const Context& context, bool first_state) override;
  Run run(const Context& context, std::uint64_t replicate) const override;
  std::vector<Run> run_with(const Context& context, std::uint64_t replicate,
                            std::span<const Setup* const> alternatives) const override;
  Results conclude(std::span<const Run> runs) const override;
  void upgrade(Run& run) const override;

  std::optional<Extent> extent() const override;
  Parting parting_from(const Setup& baseline) const override;
  void count_burden(const std::vector<ComparedYears>& periods) override;

 private:
  Plan plan_;
  bool beside_a_schedule_ = false;  ///< some arm has one, so the study is about particular years
};

}  // namespace epitie
