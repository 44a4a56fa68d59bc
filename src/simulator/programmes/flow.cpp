#include "simulator/programmes/flow.hpp"

#include <cmath>

#include "simulator/engine/world.hpp"

namespace epitie {

Flow::Flow(const World& world, VaryingId rate, std::uint16_t kind, KeyedRandom luck,
           std::size_t states, const Varying& division, const Group& eligible)
    : rate_(rate),
      kind_(kind),
      luck_(luck),
      people_(division, world.values[rate], eligible, states, static_cast<std::uint16_t>(kind + 1)),
      rates_(world.values[rate].parts.size()),
      open_(division.parts.size(), true),
      counted_to_(world.now) {}

double Flow::rate_in(std::size_t group) const {
  const double rate = rates_[group % rates_.size()];
  return open_[group / rates_.size()] && !std::isinf(rate) ? rate : 0;
}

void Flow::catch_up(const World& world) {
  const double years = world.now - counted_to_;
  counted_to_ = world.now;
  for (std::size_t group = 0; years > 0 && group < people_.groups(); ++group) {
    const std::size_t part = group % rates_.size();
    if (!open_[group / rates_.size()] || std::isinf(rates_[part])) continue;
    request_.expose(world, part, rates_[part], people_.count(group, at_risk) * years);
  }
}

/// A clock that is still right is kept, so that a change elsewhere leaves this flow's luck alone.
void Flow::set_clock(World& world, const Module& owner) {
  double total = 0;
  for (std::size_t group = 0; group < people_.groups(); ++group) {
    total += rate_in(group) * people_.count(group, at_risk);
  }
  if (total == total_) return;
  total_ = total;
  ++stamp_;
  if (total > 0) owner.schedule(world, world.now + luck_.exponential() / total, kind_, 0, stamp_);
}

void Flow::set(World& world, const Module& owner, PersonId person, std::size_t state) {
  const bool is_listed = people_.has(person);
  if (is_listed && people_.state(person) == state) return;
  catch_up(world);
  is_listed ? people_.set_state(person, state) : people_.add(world, owner, person, state);
  set_clock(world, owner);
}

void Flow::remove(World& world, const Module& owner, PersonId person) {
  if (!people_.has(person)) return;
  catch_up(world);
  people_.remove(person);
  set_clock(world, owner);
}

void Flow::on_change(World& world, const Module& owner, const Change& change) {
  if (!change.has_new_level()) return;
  catch_up(world);
  people_.on_change(world, change);
  set_clock(world, owner);
}

std::optional<PersonId> Flow::on_event(World& world, const Module& owner, const Event& event) {
  if (event.kind == kind_ + 1) {
    catch_up(world);
    people_.on_birthday(world, owner, event);
    set_clock(world, owner);
  }
  if (event.kind != kind_ || event.stamp != stamp_) return std::nullopt;
  double left = luck_.uniform() * total_;
  std::size_t chosen = 0;
  for (std::size_t group = 0; group < people_.groups() && left >= 0; ++group) {
    const double flow = rate_in(group) * people_.count(group, at_risk);
    if (flow > 0) chosen = group;
    left -= flow;
  }
  const std::vector<PersonId>& members = people_.members(chosen, at_risk);
  const PersonId person =
      members[static_cast<std::size_t>(luck_.uniform() * static_cast<double>(members.size()))];
  request_.count(world, chosen % rates_.size());
  total_ = -1;
  set_clock(world, owner);
  return person;
}

void Flow::begin_step(World& world, const Module& owner) {
  catch_up(world);
  request_.begin_step(world);
  for (std::size_t part = 0; part < rates_.size(); ++part) {
    rates_[part] = world.values[rate_].parts[part].now;
  }
  set_clock(world, owner);
}

void Flow::set_open(World& world, const Module& owner, std::size_t division, bool open) {
  if (open_[division] == open) return;
  catch_up(world);
  open_[division] = open;
  set_clock(world, owner);
}

void Flow::reseed(World& world, const Module& owner, KeyedRandom luck) {
  luck_ = luck;
  total_ = -1;
  set_clock(world, owner);
}

void Flow::finish(const World& world, Run& run) {
  catch_up(world);
  request_.finish(run, Request::terms_for(world.values[rate_], Request::Kind::rate));
}

}  // namespace epitie
