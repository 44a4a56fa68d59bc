#pragma once

#include <map>
#include <set>
#include <string>

#include "models/simulator/assembly.hpp"
#include "simulator/invariants.hpp"
#include "simulator/programmes/care.hpp"
#include "simulator/programmes/circumcision.hpp"
#include "simulator/programmes/prep.hpp"

namespace epitie::test {

/// Follows everyone's flags and levels by its hooks alone, so any change that it is not told of
/// shows.
class Listener : public Copyable<Listener> {
 public:
  static ModuleReader in_phase(ModulePlan::Phase phase) {
    return [phase](const ModuleInputs& /*inputs*/) {
      return ModulePlan{
          .name = "listener", .make = [] { return std::make_unique<Listener>(); }, .phase = phase};
    };
  }

  void start(World& world) override {
    world.people.for_each([&](PersonId person) { entered(world, person); });
  }
  void entered(World& world, PersonId person) override {
    EPITIE_MUST(
        known_.emplace(person, State{world.flags(person).bits(), world.traits(person).levels})
            .second);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    check_person(world, person);
    known_.erase(person);
  }
  void changed(World& /*world*/, const Change& change) override {
    EPITIE_MUST(known_.contains(change.person));
    EPITIE_MUST(change.flags_before != change.flags_after || change.has_new_level());
    State& known = known_[change.person];
    EPITIE_MUST(known.flags == change.flags_before.bits() && known.levels == change.levels_before);
    known = {change.flags_after.bits(), change.levels_after};
    if (change.has_new_level()) heard_.insert("a new level");
    if (change.flags_before.without(change.flags_after) != Flags()) heard_.insert("a flag lost");
  }
  void infected(World& /*world*/, const Infection& infection) override {
    EPITIE_MUST(known_.contains(infection.target));
    if (infection.route == Route::other) return;
    const bool has_source = infection.source != nobody;
    EPITIE_MUST(infection.route == (infection.seeded ? Route::seed
                                    : has_source     ? Route::tie
                                                     : Route::outside));
    EPITIE_MUST(has_source == (infection.layer >= 0) &&
                infection.seeded != infection.exposure.has_value());
    if (!infection.seeded) heard_.insert(has_source ? "the route tie" : "the route outside");
  }

  void check(const World& world, std::set<std::string>& reached) const {
    EPITIE_MUST(known_.size() == world.people.size());
    world.people.for_each([&](PersonId person) { check_person(world, person); });
    reached.insert(heard_.begin(), heard_.end());
  }

 private:
  struct State {
    int flags = 0;
    Levels levels = 0;
  };
  void check_person(const World& world, PersonId person) const {
    EPITIE_MUST(known_.at(person).flags == world.flags(person).bits());
    EPITIE_MUST(known_.at(person).levels == world.traits(person).levels);
  }

  std::map<PersonId, State> known_;
  std::set<std::string> heard_;
};

/// Does at random all that a module may do to people, from inside the hooks where that is hardest.
class Meddler : public Copyable<Meddler> {
 public:
  explicit Meddler(std::size_t risk) : risk_(risk) {}
  static ModuleReader in_phase(ModulePlan::Phase phase) {
    return [phase](const ModuleInputs& inputs) {
      const std::size_t risk = inputs.population->vocabulary.find_category("risk").value_or(0);
      return ModulePlan{.name = "meddler",
                        .make = [risk] { return std::make_unique<Meddler>(risk); },
                        .phase = phase};
    };
  }

  Interests interests() const override { return {.ties_formed = true}; }
  void entered(World& world, PersonId person) override {
    if (random().chance(0.2)) world.infect({.target = person, .route = Route::other});
    meddle(world, person);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override { meddle(world, person); }
  void infected(World& world, const Infection& infection) override {
    meddle(world, infection.target);
  }
  void changed(World& world, const Change& change) override {
    if (random().chance(0.3)) meddle(world, change.person);
  }
  void tie_formed(World& world, const Tie& tie) override { meddle(world, tie.second); }

 private:
  void meddle(World& world, PersonId person) {
    const std::uint64_t choice = random().below(8);
    if (choice == 0) diagnose(world, person);
    if (choice == 1 && world.is_infected(person)) start_art(world, person, 0.8);
    if (choice == 2) stop_art(world, person);
    if (choice == 3) world.set(person, on_prep_flag, false);
    if (choice == 4 && world.people.male(person)) circumcise(world, person);
    if (choice > 4) world.set_level(person, risk_, random().below(2));
  }

  std::size_t risk_;
};

}  // namespace epitie::test
