// The changes that befall people, and how the modules hear of them.

#include <algorithm>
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
  tell_of_entry(passages_.size() - 1);
  passages_.pop_back();
  return person;
}

void World::remove(PersonId person, Exit cause) {
  finish_entry(person);
  tell_of_new_levels();
  if (!people.present(person)) return;
  network.prefetch_ties_of(person);
  passages_.push_back({person, false});
  for (Module* module : modules_.for_exits) {
    ++passages_.back().told;
    module->leaving(*this, person, cause);
  }
  while (const std::optional<Tie> tie = network.any_tie_of(person)) cut_tie(*tie);
  passages_.pop_back();
  totals.aids_deaths += cause == Exit::aids ? 1 : 0;
  if (flags_[person] != Flags()) store_flags(person, {});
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
  tell_of_new_levels();
}

void World::reclassify(PersonId person) {
  network.update_person(person, people);
  while (const std::optional<Tie> tie = network.forbidden_tie(person)) cut_tie(*tie);
  tell_of_new_levels();
}

void World::infect(Infection infection) {
  const PersonId person = infection.target;
  finish_entry(person);
  if (is_infected(person) || !people.present(person)) return;
  if (!infection.exposure) infection.exposure = released_exposure(person, now);
  infection.route = route_of(infection);
  infection.seeded = infection.route == Route::seed;
  totals.infections[people.male(person) ? 1 : 0] += infection.seeded ? 0 : 1;
  network.mark(person, true);
  notices_.push_back({Notice::Kind::infection, {person}, infection});
  change_flags(person, flags_[person].with(Flag::infected()), false);
}

void World::recover(PersonId person) {
  if (!is_infected(person)) return;
  network.mark(person, false);
  change_flags(person, flags_[person].without(Flags::of_infection()), true);
}

void World::set(PersonId person, Flags which, bool on) {
  if (which.has(Flags::set_by_owner())) {
    throw std::invalid_argument(
        "a module cannot set this flag itself: use the functions that are declared with it, such "
        "as start_art, or World::infect and World::recover");
  }
  set_as_owner(person, which, on);
}

void World::set_as_owner(PersonId person, Flags which, bool on) {
  const bool of_infection = which.has(Flags::of_infection());
  if (on && of_infection && !is_infected(person)) {
    throw std::invalid_argument("a module gave a flag of infection to someone who is not infected");
  }
  change_flags(person, on ? flags_[person].with(which) : flags_[person].without(which),
               of_infection && is_infected(person));
}

void World::store_flags(PersonId person, Flags flags) {
  counts_.add(flags_[person].without(flags), people.male(person), -1);
  counts_.add(flags.without(flags_[person]), people.male(person), 1);
  flags_[person] = flags;
  refresh_totals(counts_);
}

void World::change_flags(PersonId person, Flags flags, bool of_infection) {
  if (!people.present(person)) return;
  const Levels levels = traits(person).levels;
  const Change change{person, flags_[person], flags, levels, levels};
  store_flags(person, flags);
  // Even if the flags stay: care that starts again may be of another quality.
  if (of_infection) notices_.push_back({Notice::Kind::health, change});
  const Flags differing = flags.without(change.flags_before) | change.flags_before.without(flags);
  if (differing.has(modules_.flags_followed)) notices_.push_back({Notice::Kind::change, change});
  tell_modules();
}

void World::tell_of_new_levels() {
  while (const std::optional<People::NewLevels> next = people.take_new_levels()) {
    const Flags flags = flags_[next->person];
    notices_.push_back(
        {Notice::Kind::change, {next->person, flags, flags, next->before, next->after}});
  }
  tell_modules();
}

void World::tell_of_entry(std::size_t passage) {
  while (passages_[passage].told < modules_.for_entries.size()) {
    modules_.for_entries[passages_[passage].told++]->entered(*this, passages_[passage].person);
  }
}

/// Modules take an entrant to be uninfected and present, so all must meet them before that changes.
void World::finish_entry(PersonId person) {
  for (std::size_t passage = 0; passage < passages_.size(); ++passage) {
    if (passages_[passage].person == person && passages_[passage].entering) tell_of_entry(passage);
  }
}

bool World::knows_of(const Module& module, PersonId person) const {
  return std::ranges::all_of(passages_, [&](const Passage& passage) {
    const bool has_hook = passage.entering ? module.hooks_.entered : module.hooks_.leaving;
    if (passage.person != person || !has_hook) return true;
    const auto& order = passage.entering ? modules_.for_entries : modules_.for_exits;
    const bool told = passage.told > 0 && module.slot_ <= order[passage.told - 1]->slot_;
    return told == passage.entering;
  });
}

/// A hook that changes someone comes back here, and finishes the earlier news first. So all modules
/// hear of everything in one order, and have heard by the time that the change returns.
void World::work_through_notices() {
  while (first_notice_ < notices_.size()) {
    Notice& front = notices_[first_notice_];
    const bool is_infection = front.kind == Notice::Kind::infection;
    const std::vector<Module*>& hearers = is_infection ? modules_.courses_first
                                          : front.kind == Notice::Kind::health
                                              ? modules_.all
                                              : modules_.for_changes;
    if (front.told == hearers.size()) {
      ++first_notice_;
      continue;
    }
    Module& module = *hearers[front.told++];
    // Copied, since the notice may be gone before the hook returns.
    const Change change = front.change;
    if (!passages_.empty() && !knows_of(module, change.person)) continue;
    if (is_infection) {
      module.infected(*this, Infection(front.infection));
    } else if (front.kind == Notice::Kind::health) {
      module.health_changed(*this, change.person);
    } else {
      module.changed(*this, change);
    }
  }
  notices_.clear();
  first_notice_ = 0;
}

}  // namespace epitie
