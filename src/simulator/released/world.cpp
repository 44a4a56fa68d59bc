#include "simulator/released/world.hpp"

#include "simulator/engine/world.hpp"
#include "simulator/programmes/care.hpp"
#include "simulator/programmes/circumcision.hpp"
#include "simulator/programmes/prep.hpp"

namespace epitie {

Health ReleasedWorld::health(PersonId person) const {
  const Flags flags = static_cast<const World&>(*this).flags(person);
  return {flags.has(Flag::infected()), flags.has(diagnosed_flag), flags.has(on_art_flag),
          flags.has(circumcised_flag), flags.has(on_prep_flag)};
}

double ReleasedWorld::hiv_factor(PersonId source, PersonId target) {
  auto& world = static_cast<World&>(*this);
  // With no route it leaves out circumcision, which such callers apply themselves.
  weighed_ = {target, source, Route::unstated};
  weighed_at_ = world.now;
  return world.exposure_factor(weighed_);
}

void ReleasedWorld::diagnose(PersonId person) {
  epitie::diagnose(static_cast<World&>(*this), person);
}

void ReleasedWorld::start_art(PersonId person, double adherence) {
  epitie::start_art(static_cast<World&>(*this), person, adherence);
}

void ReleasedWorld::stop_art(PersonId person) {
  epitie::stop_art(static_cast<World&>(*this), person);
}

void ReleasedWorld::circumcise(PersonId person) {
  epitie::circumcise(static_cast<World&>(*this), person);
}

void ReleasedWorld::set_on_prep(PersonId person, bool on) {
  static_cast<World&>(*this).set(person, on_prep_flag, on);
}

double ReleasedActs::rate(const World& world, const Tie& tie) const {
  const PersonId with_hiv = world.is_infected(tie.first) ? tie.first : tie.second;
  return static_cast<const Acts&>(*this).rate(world, tie,
                                              other_source != nobody ? other_source : with_hiv);
}

}  // namespace epitie
