#pragma once

#include <optional>
#include <vector>

#include "simulator/engine/request.hpp"
#include "simulator/engine/roster.hpp"

namespace epitie {

/// Picks people at a rate, in continuous time, so that nothing depends on the step. It follows
/// people in states of its owner's choosing, and picks among those `at_risk`. An infinite rate
/// picks nobody: that is left to the owner.
class Flow {
 public:
  static constexpr std::size_t at_risk = 0;

  Flow() = default;
  /// It uses events of `kind` and the next. People are listed by the parts of `division`, which can
  /// be closed one by one, and within each by the parts of the rate.
  Flow(const World& world, VaryingId rate, std::uint16_t kind, KeyedRandom luck,
       std::size_t states = 2, const Varying& division = {.parts = {{}}},
       const Group& eligible = {});

  /// Adds a person, or changes their state.
  void set(World& world, const Module& owner, PersonId person, std::size_t state);
  void remove(World& world, const Module& owner, PersonId person);
  void on_change(World& world, const Module& owner, const Change& change);
  /// Gives whoever is picked. It passes over other events than its own.
  std::optional<PersonId> on_event(World& world, const Module& owner, const Event& event);
  void begin_step(World& world, const Module& owner);
  void set_open(World& world, const Module& owner, std::size_t division, bool open);
  void reseed(World& world, const Module& owner, KeyedRandom luck);
  void finish(const World& world, Run& run);

  const Roster& roster() const { return people_; }
  /// By part. The roster's group is the division times their number, plus the part.
  const std::vector<double>& rates() const { return rates_; }

 private:
  double rate_in(std::size_t group) const;
  void catch_up(const World& world);
  void set_clock(World& world, const Module& owner);

  VaryingId rate_{};
  std::uint16_t kind_ = 0;
  KeyedRandom luck_;
  Roster people_;
  std::vector<double> rates_;
  std::vector<bool> open_;
  double total_ = 0;  // for which the clock was set
  std::uint32_t stamp_ = 0;
  double counted_to_ = 0;
  Request request_;
};

}  // namespace epitie
