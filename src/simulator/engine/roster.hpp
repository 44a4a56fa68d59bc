#pragma once

#include <vector>

#include "simulator/engine/module.hpp"

namespace epitie {

/// The people whom a programme follows, listed by group and by a state of the programme's choosing,
/// so that it can count them and draw one in constant time. People change group as they age, and
/// with a new level of an attribute: the owner passes both on.
class Roster {
 public:
  /// The kind of event that the owner passes on to `on_birthday`.
  static constexpr std::uint16_t birthday = 100;

  Roster() = default;
  /// The groups are the parts of `by`, and then one more for those who are not `eligible`.
  Roster(const Varying& by, const Group& eligible, std::size_t states);
  /// Each part of `by` is divided again, into the parts of `within`. An owner of several rosters
  /// tells their birthdays apart by their kinds.
  Roster(const Varying& by, const Varying& within, const Group& eligible, std::size_t states,
         std::uint16_t birthday_kind);

  void add(World& world, const Module& owner, PersonId person, std::size_t state);
  void on_birthday(World& world, const Module& owner, const Event& event);
  void on_change(const World& world, const Change& change);
  void set_state(PersonId person, std::size_t state);
  /// Does nothing if the person is not listed.
  void remove(PersonId person);

  bool has(PersonId person) const { return places_.get(person).list != 0; }
  std::size_t state(PersonId person) const { return (places_.get(person).list - 1U) % states_; }
  std::size_t group(PersonId person) const { return (places_.get(person).list - 1U) / states_; }
  /// The number of eligible groups, which is also the index of the other one.
  std::size_t groups() const { return groups_.size() * inner_groups_.size(); }
  const std::vector<PersonId>& members(std::size_t group, std::size_t state) const {
    return lists_[group * states_ + state];
  }
  double count(std::size_t group, std::size_t state) const {
    return static_cast<double>(members(group, state).size());
  }
  PersonId draw(std::size_t group, std::size_t state, Random& random) const {
    return members(group, state)[random.below(members(group, state).size())];
  }

  /// Calls act(person) for those in a list whom `rate` selects over `years`, but for at most
  /// `most`. An infinite rate selects everyone. `act` must take the person off that list.
  void select(const World& world, std::size_t group, std::size_t state, VaryingId rate,
              double years, double most, Random& random,
              const std::function<void(PersonId)>& act) const;

 private:
  struct Place {
    std::uint32_t position = 0;
    std::uint32_t list = 0;  // counted from 1
  };
  std::size_t group_of(const Traits& traits) const;
  void append(PersonId person, std::size_t group, std::size_t state);

  std::vector<Group> groups_;
  std::vector<Group> inner_groups_;
  std::uint16_t birthday_kind_ = birthday;
  Group eligible_;
  std::size_t states_ = 1;
  std::vector<double> birthdays_;
  std::vector<std::vector<PersonId>> lists_;
  PerPerson<Place> places_;
};

}  // namespace epitie
