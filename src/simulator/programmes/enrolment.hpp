#pragma once

#include <functional>
#include <vector>

#include "simulator/programmes/flow.hpp"
#include "simulator/programmes/places.hpp"

namespace epitie {

/// Brings people into a programme up to its coverage, at once or at a rate of uptake.
class Enrolment {
 public:
  /// The `barred` count among the eligible, but cannot take a place.
  enum State : std::size_t { waiting = Flow::at_risk, enrolled, barred, states };
  /// What the programme does to a person. Each must `set` their new state. Without `dismiss`,
  /// nobody loses their place.
  struct Actions {
    std::function<void(PersonId)> enrol, dismiss;
  };
  /// The kinds of its events. The owner's own are `first_free_kind` or higher.
  enum Kind : std::uint16_t { round, comes_forward, birthday, first_free_kind };

  Enrolment() = default;
  Enrolment(const World& world, Coverage coverage, VaryingId uptake, const Group& eligible,
            KeyedRandom luck);

  void set(World& world, const Module& owner, PersonId person, State state) {
    uptake_.set(world, owner, person, state);
  }
  void remove(World& world, const Module& owner, PersonId person) {
    uptake_.remove(world, owner, person);
  }
  void on_change(World& world, const Module& owner, const Change& change) {
    uptake_.on_change(world, owner, change);
  }
  void begin_step(World& world, const Module& owner, double years, const Actions& actions);
  void on_event(World& world, const Module& owner, const Event& event, const Actions& actions);
  /// Fills the places that have come free, without waiting for the next round.
  void fill(World& world, const Module& owner, const Actions& actions);
  void reseed(World& world, const Module& owner, KeyedRandom luck);

  const Roster& roster() const { return uptake_.roster(); }
  bool is(PersonId person, State state) const {
    return roster().has(person) && roster().state(person) == state;
  }
  bool is_eligible(PersonId person) const { return roster().group(person) < roster().groups(); }

  /// As `Places` has them, but a coverage is only a ceiling where uptake takes time.
  Request::Terms terms(const World& world) const;
  void finish(const World& world, Run& run, const Request::Terms& terms);

 private:
  void count();
  /// Of a pool's people in a state; `nobody` if there are none.
  PersonId draw(const Places::Pool& pool, State state);

  VaryingId rate_{};
  Flow uptake_;
  Places places_;
  KeyedRandom luck_;
  std::vector<Places::Count> counts_;  // by part of the coverage
  double round_years_ = 0;
  bool has_waited_ = false;  // whether uptake was ever slower than at once
};

}  // namespace epitie
