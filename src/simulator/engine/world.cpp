#include "simulator/engine/world.hpp"

#include <algorithm>

namespace epitie {

[[gnu::flatten]] void Module::schedule(World& world, double time, std::uint16_t kind,
                                       std::uint32_t subject, std::uint32_t stamp) const {
  world.agenda.add({std::max(time, world.now), subject, stamp, slot_, kind});
}

void Module::schedule_for(World& world, PersonId person, double time, std::uint16_t kind) const {
  schedule(world, time, kind, person, world.people.serial(person));
}

KeyedRandom Module::random_for(const World& world, PersonId person) const {
  return keyed_.with(world.people.serial(person));
}

World::Modules::Modules(const Modules& other) {
  for (const auto& module : other.slots) slots.push_back(module ? module->clone() : nullptr);
  index();
}

void World::Modules::index() {
  all = for_ties_formed = for_ties_ended = for_hiv_risk = {};
  report = Network::Report::nothing;
  for (const auto& module : slots) {
    if (!module) continue;
    const Module::Interests interests = module->interests();
    all.push_back(module.get());
    const auto listen = [&](std::vector<Module*>& listeners, Network::Report needed) {
      listeners.push_back(module.get());
      report = std::max(report, needed);
    };
    if (interests.ties_formed) {
      listen(for_ties_formed, Network::Report::formations);
    } else if (interests.discordant_ties_formed) {
      listen(for_ties_formed, Network::Report::mixed_formations);
    }
    if (interests.ties_ended) listen(for_ties_ended, Network::Report::everything);
    if (interests.hiv_risk) for_hiv_risk.push_back(module.get());
    if (auto* found = dynamic_cast<HivCourse*>(module.get())) course = found;
  }
}

World::World(People initial, Network ties, VaryingValues varying, Acts sex, double horizon,
             std::uint64_t seed, std::uint64_t replicate)
    : people(std::move(initial)),
      network(std::move(ties)),
      values(std::move(varying)),
      acts(std::move(sex)),
      agenda(horizon, static_cast<double>(people.size()) * horizon / 15),
      health_(people.slots()),
      seed_(seed),
      replicate_(replicate) {}

void World::seed_module(Module& module) const {
  module.random_ = Random(seed_, replicate_, module.name_);
  module.keyed_ = KeyedRandom(module.random_());
}

Module& World::install(std::size_t slot, const std::string& name, std::unique_ptr<Module> module) {
  Module& installed = *module;
  installed.name_ = name;
  installed.slot_ = static_cast<std::uint16_t>(slot);
  seed_module(installed);
  modules_.slots.resize(std::max(modules_.slots.size(), slot + 1));
  modules_.slots[slot] = std::move(module);
  modules_.index();
  installed.start(*this);
  return installed;
}

void World::reseed(std::uint64_t seed, std::uint64_t replicate) {
  seed_ = seed;
  replicate_ = replicate;
  network.reseed(Random(seed, replicate, "ties"));
  for (Module* module : modules_.all) seed_module(*module);
  for (Module* module : modules_.all) module->reseeded(*this);
}

void World::run_until(double end) {
  while (true) {
    const double next_event = agenda.next_time();
    const std::optional<TieChange> change =
        network.next_change(std::min(end, next_event), modules_.report);
    now = network.now();
    if (change && change->formed) {
      for (Module* module : modules_.for_ties_formed) module->tie_formed(*this, change->tie);
    } else if (change) {
      for (Module* module : modules_.for_ties_ended) module->tie_ended(*this, change->tie);
    } else if (next_event <= end) {
      const Event event = agenda.pop();
      people.prefetch(agenda.coming_subject());
      network.prefetch(agenda.coming_subject());
      modules_.slots[event.owner]->on_event(*this, event);
    } else {
      return;
    }
  }
}

double World::hiv_factor(PersonId source, PersonId target) {
  double factor = 1;
  for (Module* module : modules_.for_hiv_risk) factor *= module->hiv_factor(*this, source, target);
  return factor;
}

double World::highest_hiv_factor() const {
  double factor = 1;
  for (const Module* module : modules_.for_hiv_risk) factor *= module->highest_hiv_factor(*this);
  return factor;
}

PersonId World::admit(const Newcomer& newcomer) {
  const PersonId person = people.add(newcomer, now);
  health_.resize(people.slots());
  network.add_person(person, people);
  for (Module* module : modules_.all) module->entered(*this, person);
  return person;
}

void World::remove(PersonId person, Exit cause) {
  for (Module* module : modules_.all) module->leaving(*this, person, cause);
  while (const std::optional<Tie> tie = network.any_tie_of(person)) end_tie(*tie);
  count(person, -1);
  totals.aids_deaths += cause == Exit::aids ? 1 : 0;
  health_[person] = {};
  network.remove_person(person);
  people.remove(person);
}

void World::reclassify(PersonId person) {
  network.update_person(person, people);
  while (const std::optional<Tie> tie = network.forbidden_tie(person)) end_tie(*tie);
}

Tie World::form_tie(std::size_t layer, PersonId one, PersonId other) {
  const Tie tie = network.add_tie(layer, one, other);
  for (Module* module : modules_.for_ties_formed) module->tie_formed(*this, tie);
  return tie;
}

void World::end_tie(const Tie& tie) {
  network.remove_tie(tie);
  for (Module* module : modules_.for_ties_ended) module->tie_ended(*this, tie);
}

void World::count(PersonId person, double sign) {
  const Health state = health_[person];
  const std::size_t sex = people.male(person) ? 1 : 0;
  totals.infected[sex] += sign * state.infected;
  totals.diagnosed[sex] += sign * state.diagnosed;
  totals.on_art[sex] += sign * state.on_art;
  totals.circumcised += sign * state.circumcised;
}

void World::change_health(PersonId person, Health changed) {
  count(person, -1);
  health_[person] = changed;
  network.mark(person, changed.infected);
  count(person, 1);
  for (Module* module : modules_.all) module->health_changed(*this, person);
}

void World::infect(const Infection& infection) {
  const std::size_t sex = people.male(infection.target) ? 1 : 0;
  health_[infection.target].infected = true;
  network.mark(infection.target, true);
  ++totals.infected[sex];
  totals.infections[sex] += infection.seeded ? 0 : 1;
  for (Module* module : modules_.all) module->infected(*this, infection);
}

void World::recover(PersonId person) {
  change_health(person, {.circumcised = health_[person].circumcised});
}

void World::diagnose(PersonId person) {
  Health changed = health_[person];
  changed.diagnosed = true;
  change_health(person, changed);
}

void World::start_art(PersonId person, double adherence) {
  course().start_art(*this, person, adherence);
  Health changed = health_[person];
  changed.diagnosed = changed.on_art = true;
  change_health(person, changed);
}

void World::stop_art(PersonId person) {
  course().stop_art(*this, person);
  Health changed = health_[person];
  changed.on_art = false;
  change_health(person, changed);
}

void World::circumcise(PersonId person) {
  totals.circumcised += health_[person].circumcised ? 0 : 1;
  health_[person].circumcised = true;
}

}  // namespace epitie
