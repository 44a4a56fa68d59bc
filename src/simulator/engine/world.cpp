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
  all = for_entries = for_exits = for_changes = for_ties_formed = for_ties_ended =
      for_hiv_risk = {};
  flags_followed = {};
  report = Network::Report::nothing;
  for (const auto& module : slots) {
    if (!module) continue;
    const Module::Interests interests = module->interests();
    all.push_back(module.get());
    module->hooks_ = module->hooks();
    if (module->hooks_.entered) for_entries.push_back(module.get());
    if (module->hooks_.leaving) for_exits.push_back(module.get());
    if (module->hooks_.changed) {
      for_changes.push_back(module.get());
      flags_followed = flags_followed | interests.flags_followed;
    }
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
    if (HivCourse* found = module->as_course()) course = found;
  }
  courses_first = all;
  std::stable_partition(courses_first.begin(), courses_first.end(),
                        [](Module* module) { return module->as_course() != nullptr; });
}

World::World(People initial, Network ties, VaryingValues varying, Acts sex, double horizon,
             std::uint64_t seed, std::uint64_t replicate)
    : people(std::move(initial)),
      network(std::move(ties)),
      values(std::move(varying)),
      acts(std::move(sex)),
      agenda(horizon, static_cast<double>(people.size()) * horizon / 15),
      flags_(people.slots()),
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
      if (event.owner != own_slot) {
        modules_.slots[event.owner]->on_event(*this, event);
      } else if (still_here(event)) {
        reclassify(event.subject);
      }
    } else {
      tell_of_new_levels();
      return;
    }
  }
}

double& World::tally(Tally which) {
  if (double* kept = released_tally(which)) return *kept;
  if (which.index() >= tallies_.size()) tallies_.resize(which.index() + 1);
  return tallies_[which.index()];
}

double World::exposure_factor(const Exposure& exposure) {
  double factor = 1;
  for (Module* module : modules_.for_hiv_risk) factor *= module->exposure_factor(*this, exposure);
  return factor;
}

double World::highest_hiv_factor() const {
  double factor = 1;
  for (const Module* module : modules_.for_hiv_risk) factor *= module->highest_hiv_factor(*this);
  return factor;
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

}  // namespace epitie
