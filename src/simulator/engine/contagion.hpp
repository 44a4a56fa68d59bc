#pragma once

#include <vector>

#include "simulator/engine/module.hpp"

namespace epitie {

/// Spreads an infection over ties, in continuous time. Each discordant tie has a clock that ticks
/// at a ceiling on its hazard, and a tick infects with the ratio of the true hazard to the ceiling.
/// So results do not depend on the step, and other ties cost nothing.
class Contagion : public Module {
 public:
  Interests interests() const override { return {.ties_formed = true}; }
  void tie_formed(World& world, const Tie& tie) override;
  void begin_step(World& world, double years) override;
  void reseeded(World& world) override;
  void on_event(World& world, const Event& event) override;

 protected:
  /// The end that can infect the other, or nobody.
  virtual PersonId source_in(const World& world, const Tie& tie) const = 0;
  /// The chance of infection per act without a condom, now, and a ceiling on it that may leave out
  /// a factor of up to `highest_factor`.
  virtual double risk(World& world, PersonId source, PersonId target) = 0;
  virtual RiskBound risk_bound(World& world, PersonId source, PersonId target) = 0;
  virtual double highest_factor(const World& /*world*/) const { return 1; }
  virtual void transmit(World& world, const Tie& tie, PersonId source) = 0;

  /// Call when a person's ties may have become discordant, or their bound no longer holds.
  void restart_clocks(World& world, PersonId person);

 private:
  struct Clock {
    std::uint32_t stamp = 0;
    float rate = 0;  // 0 if the event only renews the bound
  };
  KeyedRandom luck_of(const World& world, const Tie& tie, std::uint64_t purpose) const;
  bool raise_ceilings(const World& world);
  void start_clock(World& world, const Tie& tie);

  std::vector<double> ceilings_;  // by layer, on acts per year times the factor
  std::vector<std::vector<Clock>> clocks_;
};

}  // namespace epitie
