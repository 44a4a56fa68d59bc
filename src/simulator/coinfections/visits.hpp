#pragma once

#include "simulator/engine/world.hpp"

namespace epitie {

/// Something that befalls each person at a rate that may differ by group and over time. Visits come
/// to every place in the population at the highest rate, and each is kept with the ratio of the
/// two.
inline void schedule_visits(World& world, const Module& owner, VaryingId rate, double years,
                            Random& random) {
  const PersonId places = world.people.slots();
  const double total = world.values[rate].highest() * places;
  if (total == 0) return;
  for (double wait = random.exponential() / total; wait < years;) {
    owner.schedule(world, world.now + wait, 0, static_cast<PersonId>(random.below(places)));
    wait += random.exponential() / total;
  }
}

inline bool keeps_visit(const World& world, const Event& event, VaryingId rate, double uniform) {
  return world.people.present(event.subject) &&
         uniform * world.values[rate].highest() < world.value_for(rate, event.subject);
}

}  // namespace epitie
