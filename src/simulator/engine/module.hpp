#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <typeinfo>
#include <vector>

#include "core/model.hpp"
#include "network/process/network.hpp"
#include "population/varying_reader.hpp"
#include "simulator/engine/agenda.hpp"
#include "simulator/engine/flags.hpp"
#include "simulator/engine/infection.hpp"
#include "simulator/engine/keyed_random.hpp"

namespace epitie {

class HivCourse;
class World;

enum class Exit { age, death, aids };

/// What has just changed in a person: their flags, or their level of an attribute.
struct Change {
  PersonId person = nobody;
  Flags flags_before, flags_after;
  Levels levels_before = 0, levels_after = 0;

  bool gained(Flag flag) const { return flags_after.has(flag) && !flags_before.has(flag); }
  bool lost(Flag flag) const { return flags_before.has(flag) && !flags_after.has(flag); }
  bool has_new_level() const { return levels_before != levels_after; }
};

/// One process of the simulation. The world calls its hooks; it overrides those it needs. A module
/// keeps its own state, by value, and no pointer into the world, so that a world can be copied.
class Module {
 public:
  virtual ~Module() = default;
  virtual std::unique_ptr<Module> clone() const = 0;
  /// Null unless this module is the course of the infection.
  virtual HivCourse* as_course() { return nullptr; }

  /// When it is installed, with people already present.
  virtual void start(World& /*world*/) {}
  virtual void begin_step(World& /*world*/, double /*years*/) {}
  virtual void end_step(World& /*world*/, double /*years*/) {}
  /// One of its own events is due.
  virtual void on_event(World& /*world*/, const Event& /*event*/) {}
  /// A scheduled parameter has a new value.
  virtual void values_changed(World& /*world*/) {}
  /// A copy of the world goes on with new random numbers.
  virtual void reseeded(World& /*world*/) {}

  virtual void entered(World& /*world*/, PersonId /*person*/) {}
  /// The person and their ties are still there.
  virtual void leaving(World& /*world*/, PersonId /*person*/, Exit /*cause*/) {}
  virtual void infected(World& /*world*/, const Infection& /*infection*/) {}
  /// Any change of a flag or of an attribute's level, whichever module made it. All modules hear of
  /// changes in one order; none before their own `entered` for that person, or after their
  /// `leaving`.
  virtual void changed(World& /*world*/, const Change& /*change*/) {}
  /// The narrower case: an infected person's care has changed, or they have recovered.
  virtual void health_changed(World& /*world*/, PersonId /*person*/) {}

  /// The hooks below run for every tie or exposure, so a module must ask for them.
  struct Interests {
    bool ties_formed = false;
    bool discordant_ties_formed = false;  ///< those with HIV at one end, and perhaps others
    bool ties_ended = false;
    bool hiv_risk = false;
    /// Lets the world leave out `changed` for other flags than these. New levels always come.
    Flags flags_followed = Flags::all();
    bool contacts = false;  ///< every one-off contact is then drawn, and not only those that infect
  };
  virtual Interests interests() const { return {}; }
  virtual void tie_formed(World& /*world*/, const Tie& /*tie*/) {}
  virtual void tie_ended(World& /*world*/, const Tie& /*tie*/) {}
  /// In a layer of contacts, just before any infection passes. It is no tie, and its `id` is 0.
  virtual void contact_made(World& /*world*/, const Tie& /*contact*/) {}
  /// Multiplies the risk of HIV per act, now.
  virtual double exposure_factor(World& world, const Exposure& exposure) {
    return hiv_factor(world, exposure.source, exposure.target);
  }
  /// The same, for a module to which the route does not matter. `source` is `nobody` if they are
  /// from outside the population, and must then not be looked up.
  virtual double hiv_factor(World& /*world*/, PersonId /*source*/, PersonId /*target*/) {
    return 1;
  }
  /// The most that the factor can be until the values next change.
  virtual double highest_hiv_factor(const World& /*world*/) const { return 1; }

  /// Fills in its plan's outcomes, at each year's end and at the end of the run.
  virtual void measure(World& /*world*/, std::span<double> /*outcomes*/) {}
  /// Adds detailed tables or warnings.
  virtual void finish(World& /*world*/, Run& /*run*/) {}

  /// Asks for `on_event` at `time`, or at once if that has passed.
  void schedule(World& world, double time, std::uint16_t kind, std::uint32_t subject = 0,
                std::uint32_t stamp = 0) const;
  /// The same, stamped with the person's serial number for `World::still_here`.
  void schedule_for(World& world, PersonId person, double time, std::uint16_t kind) const;

 protected:
  /// This module's own stream.
  Random& random() { return random_; }
  /// Where the world keeps this module.
  std::size_t slot() const { return slot_; }
  /// Draws that are the same for this person in every run of the same seed and replicate.
  KeyedRandom random_for(const World& world, PersonId person) const;
  KeyedRandom keyed_random() const { return keyed_; }

 private:
  friend class World;
  template <typename, typename>
  friend class Copyable;
  /// The frequent hooks that it has. The world saves the calls to the others.
  struct Hooks {
    bool entered = true, leaving = true, changed = true;
  };
  virtual Hooks hooks() const { return {}; }

  Hooks hooks_;
  std::string name_;
  std::uint16_t slot_ = 0;
  Random random_{0, 0, ""};
  KeyedRandom keyed_;
};

// A pointer to a hook that no class overrides is one to a member of `Module`.
template <typename Kind>
concept LacksEntered = std::same_as<decltype(&Kind::entered), decltype(&Module::entered)>;
template <typename Kind>
concept LacksLeaving = std::same_as<decltype(&Kind::leaving), decltype(&Module::leaving)>;
template <typename Kind>
concept LacksChanged = std::same_as<decltype(&Kind::changed), decltype(&Module::changed)>;

/// Supplies `clone`: `class Prep : public Copyable<Prep>`.
template <typename Derived, typename Base = Module>
class Copyable : public Base {
 public:
  using Base::Base;
  std::unique_ptr<Module> clone() const override {
    return std::make_unique<Derived>(static_cast<const Derived&>(*this));
  }

 private:
  Module::Hooks hooks() const override {
    if (typeid(*this) != typeid(Derived)) return {};
    return {!LacksEntered<Derived>, !LacksLeaving<Derived>, !LacksChanged<Derived>};
  }
};

/// A module as read from a scenario.
struct ModulePlan {
  /// Modules hear of events by phase, and within one in the order listed. So whatever the listing,
  /// a step's ties are made before anything spreads over them, and a new case has its course before
  /// anyone asks about it.
  enum class Phase { people, ties, course, rest };

  std::string name;                               ///< names its random stream, so it is unique
  std::function<std::unique_ptr<Module>()> make;  ///< empty if the module is off
  /// If any are listed, the module starts only when one of them is first above zero. Until then it
  /// costs nothing, and its outcomes are 0.
  std::vector<VaryingId> triggers;
  /// Keys, or tables of keys, that have no effect until it starts.
  std::vector<std::string> own_keys;
  std::vector<Outcome> outcomes;
  std::size_t yearly = 0;  ///< how many of the first outcomes also make a yearly series
  Phase phase = Phase::rest;

  bool is_triggered(const VaryingValues& values) const {
    return triggers.empty() || std::any_of(triggers.begin(), triggers.end(),
                                           [&](VaryingId id) { return values[id].highest() > 0; });
  }
};

/// What a module needs to read its keys.
struct ModuleInputs {
  ParameterReader in;  ///< at the top of the scenario
  std::shared_ptr<const Population> population;
  const NetworkSpec& network;
  VaryingReader varying;
};

}  // namespace epitie
