#include "simulator/programmes/care.hpp"

#include <stdexcept>

#include "simulator/hiv/hiv_course.hpp"

namespace epitie {

void diagnose(World& world, PersonId person) {
  if (world.is_infected(person)) world.set(person, diagnosed_flag, true);
}

void start_art(World& world, PersonId person, double adherence) {
  if (!world.is_infected(person) || !probability.contains(adherence)) {
    throw std::invalid_argument("start_art needs an infected person, and an adherence from 0 to 1");
  }
  world.course().start_art(world, person, adherence);
  world.set_as_owner(person, diagnosed_flag | on_art_flag, true);
}

bool resume_art(World& world, PersonId person) {
  if (!world.is_infected(person)) return false;
  const std::optional<double> adherence = world.course().treatment(world, person).adherence;
  if (adherence) start_art(world, person, *adherence);
  return adherence.has_value();
}

void stop_art(World& world, PersonId person) {
  if (!world.has(person, on_art_flag)) return;
  world.course().stop_art(world, person);
  world.set_as_owner(person, on_art_flag, false);
}

}  // namespace epitie
