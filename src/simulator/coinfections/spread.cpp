#include "simulator/coinfections/spread.hpp"

namespace epitie {

void CoinfectionContagion::start(World& world) { state_.in(world).spreaders_[infection_] = slot(); }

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

RiskBound CoinfectionContagion::risk_bound_for(World& world, PersonId source,
                                               const Group& /*targets*/) {
  return {state_.in(world).risk_from(infection_, source)};
}

void CoinfectionContagion::transmit(World& world, const Tie& tie, PersonId source) {
  state_.in(world).acquire(world, infection_, tie.partner_of(source));
}

}  // namespace epitie
