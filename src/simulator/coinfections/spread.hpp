#pragma once

#include "simulator/coinfections/coinfections.hpp"
#include "simulator/engine/contagion.hpp"
#include "simulator/engine/peer.hpp"

namespace epitie {

/// The infections that one person can pass to the other.
inline unsigned passable(Coinfections::Carried from, Coinfections::Carried to) {
  return from.infectious & ~to.infected;
}

/// Spreads one co-infection over ties, in continuous time.
class CoinfectionContagion : public Copyable<CoinfectionContagion, Contagion> {
 public:
  explicit CoinfectionContagion(std::size_t infection) : infection_(infection) {}

  void stage_changed(World& world, PersonId person) { restart_clocks(world, person); }
  void start(World& world) override;

 protected:
  PersonId source_in(const World& world, const Tie& tie) const override;
  double risk(World& world, PersonId source, PersonId target) override;
  RiskBound risk_bound(World& world, PersonId source, PersonId target) override;
  RiskBound risk_bound_for(World& world, PersonId source, const Group& targets) override;
  void transmit(World& world, const Tie& tie, PersonId source) override;

 private:
  std::size_t infection_;
  mutable Peer<Coinfections> state_;
};

/// Spreads all co-infections over ties, once a step.
std::unique_ptr<Module> make_stepwise_spread();
/// Spreads one of those over one-off contacts, as they happen.
std::unique_ptr<Module> make_stepwise_contact_spread(std::size_t infection, bool condoms_per_step);

}  // namespace epitie
