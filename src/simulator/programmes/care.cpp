#include "simulator/programmes/care.hpp"

#include "simulator/hiv/hiv_course.hpp"

namespace epitie {

void diagnose(World& world, PersonId person) { world.set(person, diagnosed_flag, true); }

void start_art(World& world, PersonId person, double adherence) {
  world.course().start_art(world, person, adherence);
  world.set(person, diagnosed_flag | on_art_flag, true);
}

void stop_art(World& world, PersonId person) {
  world.course().stop_art(world, person);
  world.set(person, on_art_flag, false);
}

}  // namespace epitie
