#include "simulator/hiv/cd4_course.hpp"

#include <algorithm>

#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

enum CourseEvent : std::uint16_t { dies, dies_if_low, dies_if_spent };

}  // namespace

void Cd4Course::infected(World& world, const Infection& infection) {
  const PersonId person = infection.target;
  const Traits traits = world.traits(person);
  NaturalHistory::Path path = p_.history.path(traits.male(), traits.age, world.now);
  if (infection.seeded) {
    // Seeded people are alive, so a time since infection that nobody survives is drawn again.
    KeyedRandom luck = random_for(world, person);
    do {
      const double since = luck.exponential() * p_.seeded_since.years;
      path = p_.history.path(traits.male(), traits.age - since, world.now - since);
    } while (path.time_at_cd4(last_cd4) <= world.now);
  }
  if (vacant_.empty()) {
    vacant_.push_back(static_cast<std::uint32_t>(cases_.size()));
    cases_.emplace_back();
  }
  places_[person] = vacant_.back();
  vacant_.pop_back();
  case_of(person) = {.path = path};
  schedule_death(world, person);
}

void Cd4Course::leaving(World& world, PersonId person, Exit /*cause*/) {
  if (world.is_infected(person)) vacant_.push_back(places_[person]);
}

void Cd4Course::changed(World& /*world*/, const Change& change) {
  if (change.lost(Flag::infected())) vacant_.push_back(places_[change.person]);
}

Cd4Course::Markers Cd4Course::moved(const Case& ill, double years, double untreated_load) const {
  // Without a branch, which would be mispredicted.
  const int dosed = ill.doses.uniform_for(ill.periods) < ill.adherence ? 1 : 0;
  const double dosed_years = years * (2 * dosed - 1);
  return {
      std::min(ill.then.cd4 + ill.gain * dosed_years, ill.path.first_root * ill.path.first_root),
      std::min(std::max(ill.then.viral_load - ill.speed * dosed_years, p_.suppressed_viral_load),
               untreated_load)};
}

/// Takes a partial adherer through each period that has ended.
[[gnu::flatten]] void Cd4Course::follow_doses(Case& stored, double now) const {
  const NaturalHistory& history = p_.history;
  const double period = p_.adherence_period.years;
  Case ill = stored;  // a copy stays in registers
  for (; ill.since + period <= now && ill.since < ill.path.infected_at + history.to_set_point.years;
       ++ill.periods) {
    ill.since += period;
    ill.then = moved(ill, period, history.viral_load(ill.path, ill.since));
  }
  // From then on the untreated load is a line, between the set point and the top.
  const double rises_from = ill.path.time_at_cd4(history.aids_cd4);
  const double rise =
      (history.top - history.set_point) / (ill.path.time_at_cd4(history.top_cd4) - rises_from);
  for (; ill.since + period <= now; ++ill.periods) {
    ill.since += period;
    const double line = history.set_point + rise * (ill.since - rises_from);
    ill.then = moved(ill, period, std::min(std::max(line, history.set_point), history.top));
  }
  stored = ill;
}

[[gnu::flatten]] Cd4Course::Markers Cd4Course::markers(PersonId person, double now) {
  Case& stored = case_of(person);
  const double untreated_load = p_.history.viral_load(stored.path, now);
  if (stored.adherence == 0) {
    return {stored.path.cd4(now), std::max(untreated_load, stored.then.viral_load)};
  }
  const double period = p_.adherence_period.years;
  if (stored.adherence < 1 && stored.since + period <= now) follow_doses(stored, now);
  return moved(stored, now - stored.since, untreated_load);
}

void Cd4Course::schedule_death(World& world, PersonId person) {
  const NaturalHistory& history = p_.history;
  const double cd4 = markers(person, world.now).cd4;
  Case& ill = case_of(person);
  ill.stamp = ++stamps_;
  const double wait =
      random_for(world, person).at(world.now).exponential() / history.death_rate.per_year;
  if (ill.adherence == 0) {
    const double low_from = std::max(ill.path.time_at_cd4(history.death_cd4), world.now);
    schedule(world, std::min(ill.path.time_at_cd4(last_cd4), low_from + wait), dies, person,
             ill.stamp);
  } else if (ill.adherence == 1) {
    if (cd4 <= history.death_cd4) schedule(world, world.now + wait, dies_if_low, person, ill.stamp);
  } else {
    // Nothing can happen sooner than if every dose were missed.
    const double low = std::max(cd4 - history.death_cd4, 0.0) / ill.gain + wait;
    const double spent = std::max((cd4 - last_cd4) / ill.gain, 1 / days_per_year);
    schedule(world, world.now + std::min(low, spent), low < spent ? dies_if_low : dies_if_spent,
             person, ill.stamp);
  }
}

void Cd4Course::on_event(World& world, const Event& event) {
  const PersonId person = event.subject;
  if (!world.is_infected(person) || case_of(person).stamp != event.stamp) return;
  if (event.kind == dies || markers(person, world.now).cd4 <=
                                (event.kind == dies_if_low ? p_.history.death_cd4 : last_cd4)) {
    world.remove(person, Exit::aids);
  } else {
    schedule_death(world, person);
  }
}

double Cd4Course::exposure(World& world, PersonId source, PersonId target, double factor) {
  const Markers now = markers(source, world.now);
  if (world.now < case_of(source).path.infected_at + p_.history.acute.years)
    factor *= p_.risk.acute_factor;
  if (now.cd4 < p_.history.aids_cd4) factor *= p_.risk.aids_factor;
  const double per_act = std::min(factor * p_.risk.of(now.viral_load, world.traits(target)), 1.0);
  return now.cd4 < p_.late_act_cd4 ? per_act * p_.late_act_factor : per_act;
}

RiskBound Cd4Course::bound(World& world, PersonId source, PersonId target) {
  return bound_at(world.now, source, world.traits(target), true);
}

RiskBound Cd4Course::bound_for(World& world, PersonId source, const Group& targets) {
  // A module's own subclass may have other risks.
  if (typeid(*this) != typeid(Cd4Course)) return {infinity};
  const bool of_one_sex = level_of(targets.mask, 0) != 0;
  const bool male = of_one_sex ? level_of(targets.levels, 0) == 1 : p_.risk.male > 0;
  const Traits most_at_risk{with_level(0, 0, male ? 1 : 0),
                            p_.risk.per_year_of_age > 0 ? targets.age_below : targets.age_from};
  return bound_at(world.now, source, most_at_risk, false);
}

RiskBound Cd4Course::bound_at(double now, PersonId source, Traits uninfected, bool ages) {
  constexpr double rising_window = 2;  // years: short enough to stay close to a rising viral load
  constexpr double steady_window = 20;
  const NaturalHistory& history = p_.history;
  const Case& ill = case_of(source);
  const double acute_ends = ill.path.infected_at + history.acute.years;
  const double aids_starts = ill.path.time_at_cd4(history.aids_cd4) - 1e-6;

  double until = now < acute_ends    ? acute_ends
                 : now < aids_starts ? std::min(aids_starts, now + steady_window)
                                     : now + rising_window;
  double viral_load = history.highest_viral_load(ill.path, now, until);
  bool may_have_aids = until > aids_starts;
  if (ill.adherence == 1) {
    const Markers treated = markers(source, now);
    const double falling = ill.then.viral_load - ill.speed * (now - ill.since);
    viral_load = std::max(falling, p_.suppressed_viral_load);
    until = now + (falling > p_.suppressed_viral_load || now < acute_ends ? p_.to_suppression.years
                                                                          : steady_window);
    may_have_aids = treated.cd4 < history.aids_cd4;
  } else if (ill.adherence > 0) {
    may_have_aids = true;
  } else {
    viral_load = std::max(viral_load, ill.then.viral_load);
  }

  if (ages && p_.risk.per_year_of_age > 0) uninfected.age += until - now;
  double risk = p_.risk.of(viral_load, uninfected);
  if (now < acute_ends) risk *= std::max(p_.risk.acute_factor, 1.0);
  if (may_have_aids) risk *= std::max(p_.risk.aids_factor, 1.0);
  return {risk, until};
}

std::string_view Cd4Course::stage(World& world, PersonId person) {
  if (world.now < case_of(person).path.infected_at + p_.history.acute.years) return "acute";
  return markers(person, world.now).cd4 < p_.history.aids_cd4 ? "aids" : "chronic";
}

double Cd4Course::time_at_cd4(PersonId person, double cells) const {
  return cases_[places_.get(person)].path.time_at_cd4(cells);
}

void Cd4Course::start_art(World& world, PersonId person, double adherence) {
  case_of(person).started_with = adherence;
  if (adherence == 0) return;
  const Markers start = markers(person, world.now);
  Case& ill = case_of(person);
  ill.path.origin = std::min(ill.path.origin, ill.lapse_origin);
  ill = {
      .path = ill.path,
      .adherence = adherence,
      .since = world.now,
      .then = start,
      .gain = p_.cd4_gain[world.people.male(person) ? 1 : 0].per_year,
      .speed = std::max(std::max(start.viral_load, p_.history.set_point) - p_.suppressed_viral_load,
                        0.0) /
               p_.to_suppression.years,
      .doses = random_for(world, person).at(-1 - world.now),
      .started_with = adherence,
      .changed_at = world.now};
  schedule_death(world, person);
}

void Cd4Course::stop_art(World& world, PersonId person) {
  if (case_of(person).adherence == 0) return;
  const Markers reached = markers(person, world.now);
  Case& ill = case_of(person);
  // Lapses can have taken viral load above what goes with the count. Stopping must not undo that.
  const bool lapses = ill.adherence < 1;
  ill.then.viral_load = lapses ? reached.viral_load : 0;
  if (lapses) ill.lapse_origin = ill.path.origin;
  // The untreated course takes over from the count that has been reached.
  ill.path.origin += world.now - ill.path.time_at_cd4(std::max(reached.cd4, 0.0));
  ill.adherence = 0;
  ill.changed_at = world.now;
  schedule_death(world, person);
}

bool Cd4Course::suppressed(World& world, PersonId person) {
  constexpr double thousand_copies = 3;
  return markers(person, world.now).viral_load < thousand_copies;
}

HivCourse::Treatment Cd4Course::treatment(World& world, PersonId person) {
  const Case& ill = case_of(person);
  const auto later =
      static_cast<std::uint64_t>(std::max(world.now - ill.since, 0.0) / p_.adherence_period.years);
  return {ill.started_with, ill.doses.uniform_for(ill.periods + later) < ill.adherence,
          ill.changed_at};
}

}  // namespace epitie
