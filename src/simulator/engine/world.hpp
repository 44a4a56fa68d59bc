#pragma once

#include <array>
#include <memory>
#include <vector>

#include "simulator/engine/acts.hpp"
#include "simulator/hiv/hiv_course.hpp"

namespace epitie {

/// What several modules need to know of a person.
struct Health {
  bool infected : 1 = false;
  bool diagnosed : 1 = false;
  bool on_art : 1 = false;
  bool circumcised : 1 = false;
  bool on_prep : 1 = false;
};

/// Counts kept up to date as events happen. Pairs are women, then men.
struct Totals {
  std::array<double, 2> infected{};
  std::array<double, 2> diagnosed{};
  std::array<double, 2> on_art{};
  double circumcised = 0;
  std::array<double, 2> on_prep{};  ///< oral, then long-acting
  // Since the start:
  std::array<double, 2> infections{};
  double aids_deaths = 0;
  double adult_circumcisions = 0;
  double tests = 0;
};

/// The state of one run, and the loop that hands its events to the modules in time order. Modules
/// change people and ties only through the functions here, so that all the others hear of it.
class World {
 public:
  World(People initial, Network ties, VaryingValues varying, Acts sex, double horizon,
        std::uint64_t seed, std::uint64_t replicate);

  People people;
  Network network;
  VaryingValues values;
  Acts acts;
  Totals totals;
  Agenda agenda;
  double now = 0;  ///< years since the run began
  double start_year = 0;

  /// Modules hear of things in the order of their slots.
  Module& install(std::size_t slot, const std::string& name, std::unique_ptr<Module> module);
  Module* module(std::size_t slot) const {
    return slot < modules_.slots.size() ? modules_.slots[slot].get() : nullptr;
  }
  std::span<Module* const> modules() const { return modules_.all; }
  HivCourse& course() const { return *modules_.course; }
  void run_until(double end);
  void reseed(std::uint64_t seed, std::uint64_t replicate);

  Health health(PersonId person) const { return health_[person]; }
  Traits traits(PersonId person) const { return people.traits(person, now); }
  /// Whether the person of an event from `schedule_for` has not left.
  bool still_here(const Event& event) const { return people.serial(event.subject) == event.stamp; }
  double value_for(VaryingId id, PersonId person) const {
    return values[id].parts.size() == 1 ? values[id].value() : values[id].of(traits(person));
  }
  double value_for(VaryingId id, const Tie& tie) const {
    if (values[id].parts.size() == 1) return values[id].value();
    return values[id].of_tie(traits(tie.first), traits(tie.second));
  }
  /// The product of every module's factor on the risk of HIV per act, and a ceiling on it.
  double hiv_factor(PersonId source, PersonId target);
  double highest_hiv_factor() const;

  PersonId admit(const Newcomer& newcomer);
  void remove(PersonId person, Exit cause);
  /// After a birthday or a new level of an attribute; ends the ties that are no longer permitted.
  void reclassify(PersonId person);
  /// `network.can_tie` must hold.
  Tie form_tie(std::size_t layer, PersonId one, PersonId other);
  void end_tie(const Tie& tie);

  void infect(const Infection& infection);
  void recover(PersonId person);
  void diagnose(PersonId person);
  void start_art(PersonId person, double adherence);
  void stop_art(PersonId person);
  void circumcise(PersonId person);
  void set_on_prep(PersonId person, bool on) { health_[person].on_prep = on; }

 private:
  struct Modules {
    Modules() = default;
    Modules(const Modules& other);
    Modules& operator=(const Modules&) = delete;
    ~Modules() = default;
    void index();

    std::vector<std::unique_ptr<Module>> slots;
    std::vector<Module*> all;
    std::vector<Module*> for_ties_formed;
    std::vector<Module*> for_ties_ended;
    std::vector<Module*> for_hiv_risk;
    HivCourse* course = nullptr;
    Network::Report report = Network::Report::nothing;
  };
  void seed_module(Module& module) const;
  void count(PersonId person, double sign);
  void change_health(PersonId person, Health changed);

  Modules modules_;
  std::vector<Health> health_;
  std::uint64_t seed_;
  std::uint64_t replicate_;
};

}  // namespace epitie
