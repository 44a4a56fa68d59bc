#pragma once

#include <optional>
#include <vector>

#include "simulator/engine/module.hpp"

namespace epitie {

/// Spreads an infection over ties, in continuous time. Each discordant tie has a clock that ticks
/// at a ceiling on its hazard, and a tick infects with the ratio of the true hazard to the ceiling.
/// So results do not depend on the step, and other ties cost nothing. `Contacts` spreads it over
/// one-off contacts, which reach the functions below as ties with an `id` of 0.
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
  /// For one-off contacts: `risk_bound` for anyone among `targets`, and 0 if the person is not
  /// infectious. Without it every contact is drawn, which is slower but as exact.
  virtual RiskBound risk_bound_for(World& /*world*/, PersonId /*source*/,
                                   const Group& /*targets*/) {
    return {infinity};
  }
  /// The chance that a contact's acts infect. It must not pass the sum of their risks.
  virtual double chance_in_contact(World& world, const Tie& contact, PersonId source);

  /// Call when a person's ties may have become discordant, or their bound no longer holds.
  void restart_clocks(World& world, PersonId person);

 private:
  friend class Contacts;
  struct ContactChannel {
    std::size_t slot = 0, channel = 0;
  };
  struct Clock {
    std::uint32_t stamp = 0;
    float rate = 0;  // 0 if the event only renews the bound
    double until = 0;
  };
  KeyedRandom luck_of(const World& world, const Tie& tie, std::uint64_t purpose) const;
  bool raise_ceilings(const World& world);
  void start_clock(World& world, const Tie& tie);
  void wind_clock(World& world, const Tie& tie, Clock& clock);

  std::vector<double> ceilings_;  // by layer, on acts per year times the factor
  std::vector<std::vector<Clock>> clocks_;
  std::optional<ContactChannel> contacts_;
};

}  // namespace epitie
