#pragma once

#include "network/holding/duration_holder.hpp"
#include "network/holding/target_holder.hpp"
#include "simulator/engine/run/network_recorder.hpp"
#include "simulator/engine/run/recorder.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {

/// One run of a prepared plan, which must outlive it.
class Simulation {
 public:
  Simulation(const Plan& plan, std::uint64_t seed, std::uint64_t replicate);
  /// Carries on from a copy of `history` under a plan that has been the same until now.
  Simulation(const Simulation& history, const Plan& plan);

  /// Runs until `count` steps have been taken in all.
  void run_steps(std::size_t count, const Context& context);
  /// Runs to the horizon and gives the results.
  Run finish(const Context& context);

  World& world() { return world_; }
  const Recorder& recorder() const { return recorder_; }

 private:
  void step();
  void step_to(double end);
  void follow_schedules();
  void wake_modules();
  void advance_to(double end);
  void hold_durations();
  void check_size() const;

  const Plan* plan_;
  World world_;
  TargetHolder holder_;
  std::vector<DurationHolder> durations_;
  Recorder recorder_;
  NetworkRecorder network_recorder_;
  std::size_t largest_population_;
  std::size_t steps_ = 0;
  bool plan_is_new_ = false;
};

}  // namespace epitie
