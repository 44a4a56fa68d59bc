#include "simulator/coinfections/spread.hpp"

namespace epitie {

void CoinfectionContagion::start(World& world) {
  std::size_t slot = 0;
  while (world.module(slot) != this) ++slot;
  state_.in(world).spreaders_[infection_] = slot;
}

void CoinfectionContagion::on_event(World& world, const Event& event) {
  if (world.acts.set_by_source) {
    const std::optional<Tie> tie = world.network.find(event.kind, event.subject);
    if (tie) world.acts.other_source = source_in(world, *tie);
  }
  Contagion::on_event(world, event);
  world.acts.other_source = nobody;
}

PersonId CoinfectionContagion::source_in(const World& world, const Tie& tie) const {
  const Coinfections& state = state_.in(world);
  const Coinfections::Carried first = state.carried(tie.first);
  const Coinfections::Carried second = state.carried(tie.second);
  if ((passable(first, second) & only(infection_)) != 0) return tie.first;
  return (passable(second, first) & only(infection_)) != 0 ? tie.second : nobody;
}

double CoinfectionContagion::risk(World& world, PersonId source, PersonId /*target*/) {
  return state_.in(world).risk_from(infection_, source);
}

RiskBound CoinfectionContagion::risk_bound(World& world, PersonId source, PersonId target) {
  return {risk(world, source, target)};
}

void CoinfectionContagion::transmit(World& world, const Tie& tie, PersonId source) {
  state_.in(world).acquire(world, infection_, tie.partner_of(source));
}

}  // namespace epitie
