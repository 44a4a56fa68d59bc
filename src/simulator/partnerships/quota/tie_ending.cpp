#include "simulator/engine/world.hpp"
#include "simulator/partnerships/quota/quota.hpp"

namespace epitie {
namespace {

/// Ends a layer's ties between steps, in place of the network's own continuous process.
class StepwiseEnding : public Copyable<StepwiseEnding> {
 public:
  StepwiseEnding(std::size_t layer, VaryingId duration, Duration step, bool cumulative)
      : layer_(layer), duration_(duration), step_(step.years), cumulative_(cumulative) {}

  Interests interests() const override { return {.ties_formed = true}; }
  void start(World& world) override { values_changed(world); }
  void values_changed(World& world) override {
    world.network.set_durations(layer_, {.parts = {{.now = infinity}}}, {});
  }

  void tie_formed(World& world, const Tie& tie) override {
    if (tie.layer != layer_) return;
    if (ends_.size() <= tie.id) ends_.resize(tie.id + 1, infinity);
    ends_[tie.id] =
        world.now + (steps_lasted(step_ / world.value_for(duration_, tie)) - 0.5) * step_;
  }

  void begin_step(World& world, double /*years*/) override {
    for (TieId id = 1; id < ends_.size(); ++id) {
      if (ends_[id] > world.now) continue;
      ends_[id] = infinity;
      if (const std::optional<Tie> tie = world.network.find(layer_, id)) world.end_tie(*tie);
    }
  }

 private:
  /// `chance` is the step over the duration. The cumulative hazard after n steps is
  /// -n log(1 - chance), or chance (1 + 2 + ... + n).
  double steps_lasted(double chance) {
    const double budget = random().exponential();
    const double steps = cumulative_   ? std::sqrt(0.25 + 2 * budget / chance) - 0.5
                         : chance >= 1 ? 1
                                       : budget / -std::log1p(-chance);
    return std::max(std::ceil(steps), 1.0);
  }

  std::size_t layer_;
  VaryingId duration_;
  double step_;
  bool cumulative_;
  std::vector<double> ends_;  // by tie
};

}  // namespace

ModulePlan read_tie_ending(const QuotaLayer& layer) {
  const std::string ending = layer.in.choice(
      {.key = "ending",
       .fallback = "steps",
       .help = "When ties of the rules share and allowance end. steps: after each, with chance "
               "step / duration. continuous: at any time. cumulative: after each step, with chance "
               "1 - exp(-age / duration), which shortens them"},
      {"steps", "continuous", "cumulative"});
  ModulePlan plan{.name = "ending of " + layer.spec().name};
  if (ending == "continuous") return plan;
  plan.make = [index = layer.index, duration = layer.spec().duration, step = layer.step,
               cumulative = ending == "cumulative"] {
    return std::make_unique<StepwiseEnding>(index, duration, step, cumulative);
  };
  return plan;
}

}  // namespace epitie
