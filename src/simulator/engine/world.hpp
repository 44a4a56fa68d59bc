#pragma once

#include <array>
#include <deque>
#include <memory>
#include <vector>

#include "simulator/engine/acts.hpp"
#include "simulator/engine/counts.hpp"
#include "simulator/released/world.hpp"

namespace epitie {

/// The state of one run, and the loop that hands its events to the modules in time order. Modules
/// change people and ties only through the functions here, so that all the others hear of it.
class World : public ReleasedWorld {
 public:
  World(People initial, Network ties, VaryingValues varying, Acts sex, double horizon,
        std::uint64_t seed, std::uint64_t replicate);

  People people;
  Network network;
  VaryingValues values;
  Acts acts;
  Agenda agenda;
  double now = 0;  ///< years since the run began
  double start_year = 0;
  /// For each attribute, how many levels `set_level` can give. It is 0 for sex, and for one that
  /// the network reads as a number, since ties are weighed by the number that they formed with.
  std::array<std::size_t, max_categories> settable_levels{};

  /// Modules hear of things in the order of their slots.
  Module& install(std::size_t slot, const std::string& name, std::unique_ptr<Module> module);
  Module* module(std::size_t slot) const {
    return slot < modules_.slots.size() ? modules_.slots[slot].get() : nullptr;
  }
  std::size_t slots() const { return modules_.slots.size(); }
  std::span<Module* const> modules() const { return modules_.all; }
  HivCourse& course() const { return *modules_.course; }
  void run_until(double end);
  void reseed(std::uint64_t seed, std::uint64_t replicate);

  Flags flags(PersonId person) const { return flags_[person]; }
  bool has(PersonId person, Flag flag) const { return flags_[person].has(flag); }
  bool is_infected(PersonId person) const { return has(person, Flag::infected()); }
  const Counts& counts() const { return counts_; }
  /// Since the start. Seeded infections do not count.
  double infections(bool male) const { return totals.infections[male ? 1 : 0]; }
  double infections() const { return infections(false) + infections(true); }
  double aids_deaths() const { return totals.aids_deaths; }
  /// To read or to add to. It starts at 0.
  double& tally(Tally which);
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
  double exposure_factor(const Exposure& exposure);
  double highest_hiv_factor() const;

  PersonId admit(const Newcomer& newcomer);
  void remove(PersonId person, Exit cause);
  /// Gives a person another level of an attribute. The modules hear at once. The
  /// network follows at the same instant, but after the event in hand, so that no tie ends under
  /// the caller.
  void set_level(PersonId person, std::size_t category, std::size_t level);
  /// After a birthday; ends the ties that are no longer permitted.
  void reclassify(PersonId person);
  /// `network.can_tie` must hold.
  Tie form_tie(std::size_t layer, PersonId one, PersonId other);
  void end_tie(const Tie& tie);

  /// Each does nothing to someone who is in that state already.
  void infect(Infection infection);
  void recover(PersonId person);
  /// Throws for a flag that only its owner sets, and for giving someone uninfected a flag
  /// `of_infection`.
  void set(PersonId person, Flags which, bool on);
  /// For the code that declared the flags.
  void set_as_owner(PersonId person, Flags which, bool on);

 private:
  struct Modules {
    Modules() = default;
    Modules(const Modules& other);
    Modules& operator=(const Modules&) = delete;
    ~Modules() = default;
    void index();

    std::vector<std::unique_ptr<Module>> slots;
    std::vector<Module*> all;
    std::vector<Module*> courses_first;
    std::vector<Module*> for_entries;
    std::vector<Module*> for_exits;
    std::vector<Module*> for_changes;
    std::vector<Module*> for_ties_formed;
    std::vector<Module*> for_ties_ended;
    std::vector<Module*> for_hiv_risk;
    Flags flags_followed;
    HivCourse* course = nullptr;
    Network::Report report = Network::Report::nothing;
  };
  /// News of a person, and how many modules have had it.
  struct Notice {
    enum class Kind { infection, health, change } kind;
    Change change;
    Infection infection;
    std::size_t told = 0;
  };
  /// Someone who is entering or leaving, and how many modules have had that hook.
  struct Passage {
    PersonId person = nobody;
    bool entering = true;
    std::size_t told = 0;
  };
  /// The owner of the world's own events.
  static constexpr std::uint16_t own_slot = 0xffff;

  void cut_tie(const Tie& tie) {
    network.count_as_cut(tie);
    end_tie(tie);
  }
  void seed_module(Module& module) const;
  void store_flags(PersonId person, Flags flags);
  void change_flags(PersonId person, Flags flags, bool of_infection);
  void tell_of_new_levels();
  void tell_of_entry(std::size_t passage);
  void finish_entry(PersonId person);
  bool knows_of(const Module& module, PersonId person) const;
  void tell_modules() {
    if (!notices_.empty()) work_through_notices();
  }
  void work_through_notices();

  Modules modules_;
  std::vector<Flags> flags_;
  Counts counts_;
  std::deque<double> tallies_;  // a new one leaves references to the others valid
  std::vector<Notice> notices_;
  std::size_t first_notice_ = 0;   // those before it have reached every module
  std::vector<Passage> passages_;  // several if one entry or exit causes another
  std::uint64_t seed_;
  std::uint64_t replicate_;
};

}  // namespace epitie
