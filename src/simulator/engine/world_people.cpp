// The changes that befall people, and how the modules hear of them.

#include <stdexcept>

#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

Route route_of(const Infection& infection) {
  if (infection.seeded) return Route::seed;
  if (infection.route != Route::unstated) return infection.route;
  if (infection.source == nobody) return Route::outside;
  return infection.layer >= 0 ? Route::tie : Route::other;
}

}  // namespace

PersonId World::admit(const Newcomer& newcomer) {
  const PersonId person = people.add(newcomer, now);
  flags_.resize(people.slots());
  network.add_person(person, people);
  passages_.push_back({person});
  for (Module* module : modules_.all) {
    passages_.back().end_slot = module->slot_;
    module->entered(*this, person);
  }
  passages_.pop_back();
  return person;
}

void World::remove(PersonId person, Exit cause) {
  announce_new_levels();
  passages_.push_back({person, 0, slots()});
  for (Module* module : modules_.all) {
    passages_.back().first_slot = module->slot_ + 1U;
    module->leaving(*this, person, cause);
  }
  while (const std::optional<Tie> tie = network.any_tie_of(person)) end_tie(*tie);
  passages_.pop_back();
  counts_.aids_deaths_ += cause == Exit::aids ? 1 : 0;
  store_flags(person, {});
  network.remove_person(person);
  people.remove(person);
}

void World::set_level(PersonId person, std::size_t category, std::size_t level) {
  if (category >= max_categories || level >= settable_levels[category]) {
    throw std::invalid_argument(fmt::format(
        "a module cannot set level {} of attribute {}: there is none, or the attribute is sex, or "
        "the network reads it as a number",
        level, category));
  }
  people.set_level(person, category, level);
  agenda.add({now, person, people.serial(person), own_slot});
  announce_new_levels();
}

void World::reclassify(PersonId person) {
  network.update_person(person, people);
  while (const std::optional<Tie> tie = network.forbidden_tie(person)) end_tie(*tie);
  announce_new_levels();
}

void World::infect(Infection infection) {
  const PersonId person = infection.target;
  if (!infection.exposure) infection.exposure = released_exposure(person, now);
  infection.route = route_of(infection);
  infection.seeded = infection.route == Route::seed;
  const Flags before = flags_[person];
  const Flags after = before.with(Flag::infected());
  const Levels levels = traits(person).levels;
  counts_.infections_[people.male(person) ? 1 : 0] += infection.seeded ? 0 : 1;
  store_flags(person, after);
  network.mark(person, true);
  for (Module* module : modules_.all) module->infected(*this, infection);
  if (after != before) announce({person, before, after, levels, levels});
}

void World::recover(PersonId person) {
  network.mark(person, false);
  change_flags(person, flags_[person].without(Flags::of_infection()), true);
}

void World::set(PersonId person, Flags which, bool on) {
  if (which.has(Flag::infected())) throw std::invalid_argument("use World::infect or recover");
  change_flags(person, on ? flags_[person].with(which) : flags_[person].without(which),
               which.has(Flags::of_infection()));
}

void World::store_flags(PersonId person, Flags flags) {
  counts_.add(flags_[person], people.male(person), -1);
  counts_.add(flags, people.male(person), 1);
  flags_[person] = flags;
  refresh_totals(counts_);
}

void World::change_flags(PersonId person, Flags flags, bool of_infection) {
  const Levels levels = traits(person).levels;
  const Change change{person, flags_[person], flags, levels, levels};
  store_flags(person, flags);
  // Even if the flags stay: care that starts again may be of another quality.
  if (of_infection) {
    for (Module* module : modules_.all) module->health_changed(*this, person);
  }
  if (change.flags_before != flags) announce(change);
}

void World::announce(const Change& change) {
  Passage hearers{change.person, 0, slots()};
  for (const Passage& passage : passages_) {
    if (passage.person == change.person) hearers = passage;
  }
  for (Module* module : modules_.all) {
    if (!people.present(change.person)) return;
    if (module->slot_ >= hearers.first_slot && module->slot_ < hearers.end_slot) {
      module->changed(*this, change);
    }
  }
}

void World::announce_new_levels() {
  while (const std::optional<People::NewLevels> next = people.take_new_levels()) {
    const Flags flags = flags_[next->person];
    announce({next->person, flags, flags, next->before, next->after});
  }
}

}  // namespace epitie
