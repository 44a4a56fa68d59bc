#include "simulator/engine/roster.hpp"

#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <set>

#include "simulator/engine/world.hpp"

namespace epitie {

Roster::Roster(const Varying& by, const Group& eligible, std::size_t states)
    : Roster(by, {.parts = {{}}}, eligible, states, birthday) {}

Roster::Roster(const Varying& by, const Varying& within, const Group& eligible, std::size_t states,
               std::uint16_t birthday_kind)
    : birthday_kind_(birthday_kind),
      eligible_(eligible),
      states_(states),
      lists_((by.parts.size() * within.parts.size() + 1) * states) {
  std::set<double> ages{eligible.age_from, eligible.age_below};
  for (const Varying::Part& part : by.parts) groups_.push_back(part.group);
  for (const Varying::Part& part : within.parts) inner_groups_.push_back(part.group);
  for (const std::vector<Group>* listed : {&groups_, &inner_groups_}) {
    for (const Group& each : *listed) ages.insert({each.age_from, each.age_below});
  }
  ages.erase(infinity);
  birthdays_.assign(ages.begin(), ages.end());
}

void Roster::append(PersonId person, std::size_t group, std::size_t state) {
  const std::size_t list = group * states_ + state;
  places_[person] = {static_cast<std::uint32_t>(lists_[list].size()),
                     static_cast<std::uint32_t>(list + 1)};
  lists_[list].push_back(person);
}

std::size_t Roster::group_of(const Traits& traits) const {
  const auto first_in = [&](const std::vector<Group>& listed) {
    std::size_t found = 0;
    while (found < listed.size() && !listed[found].contains(traits)) ++found;
    return found;
  };
  if (!eligible_.contains(traits)) return groups();
  return std::min(first_in(groups_) * inner_groups_.size() + first_in(inner_groups_), groups());
}

void Roster::add(World& world, const Module& owner, PersonId person, std::size_t state) {
  const Traits traits = world.traits(person);
  append(person, group_of(traits), state);
  const auto next = std::upper_bound(birthdays_.begin(), birthdays_.end(), traits.age);
  if (next != birthdays_.end()) {
    owner.schedule_for(world, person, world.people.time_at_age(person, *next), birthday_kind_);
  }
}

void Roster::on_birthday(World& world, const Module& owner, const Event& event) {
  if (!world.still_here(event) || !has(event.subject)) return;
  const std::size_t kept = state(event.subject);
  remove(event.subject);
  add(world, owner, event.subject, kept);
}

void Roster::on_change(const World& world, const Change& change) {
  if (!change.has_new_level() || !has(change.person)) return;
  const std::size_t found = group_of(world.traits(change.person));
  if (found == group(change.person)) return;
  const std::size_t kept = state(change.person);
  remove(change.person);
  append(change.person, found, kept);
}

void Roster::set_state(PersonId person, std::size_t state) {
  if (state == this->state(person)) return;
  const std::size_t kept = group(person);
  remove(person);
  append(person, kept, state);
}

void Roster::remove(PersonId person) {
  if (!has(person)) return;
  const Place place = places_[person];
  std::vector<PersonId>& list = lists_[place.list - 1];
  places_[list.back()].position = place.position;
  list[place.position] = list.back();
  list.pop_back();
  places_[person] = {};
}

void Roster::select(const World& world, std::size_t group, std::size_t state, VaryingId rate,
                    double years, double most, Random& random,
                    const std::function<void(PersonId)>& act) const {
  const std::vector<PersonId>& list = members(group, state);
  const double highest = -std::expm1(-world.values[rate].highest() * years);
  if (highest == 0 || list.empty() || most < 1) return;
  auto tries = static_cast<long>(list.size());
  if (highest < 1) tries = boost::random::binomial_distribution<long>(tries, highest)(random);
  for (; tries > 0 && most >= 1; --tries) {
    const PersonId person = draw(group, state, random);
    if (!random.chance(-std::expm1(-world.value_for(rate, person) * years) / highest)) continue;
    act(person);
    --most;
  }
}

}  // namespace epitie
