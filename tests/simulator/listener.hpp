#pragma once

#include <map>
#include <set>
#include <string>

#include "models/simulator/assembly.hpp"
#include "simulator/invariants.hpp"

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
    known_[change.person].flags ^= change.flags_before.bits() ^ change.flags_after.bits();
    known_[change.person].levels ^= change.levels_before ^ change.levels_after;
    if (change.has_new_level()) heard_.insert("a new level");
    if (change.flags_before.without(change.flags_after) != Flags()) heard_.insert("a flag lost");
  }
  void infected(World& /*world*/, const Infection& infection) override {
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

/// Moves people between the two levels of `risk`, from inside the hooks where that is hardest.
class Mover : public Copyable<Mover> {
 public:
  explicit Mover(std::size_t risk) : risk_(risk) {}
  static ModulePlan read(const ModuleInputs& inputs) {
    const std::size_t risk = inputs.population->vocabulary.find_category("risk").value_or(0);
    return {.name = "mover", .make = [risk] { return std::make_unique<Mover>(risk); }};
  }

  Interests interests() const override { return {.ties_formed = true}; }
  void entered(World& world, PersonId person) override { move(world, person); }
  void leaving(World& world, PersonId person, Exit /*cause*/) override { move(world, person); }
  void infected(World& world, const Infection& infection) override {
    move(world, infection.target);
  }
  void tie_formed(World& world, const Tie& tie) override { move(world, tie.second); }

 private:
  void move(World& world, PersonId person) { world.set_level(person, risk_, random().below(2)); }

  std::size_t risk_;
};

}  // namespace epitie::test
