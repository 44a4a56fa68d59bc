#include "simulator/trial/trial.hpp"

#include <algorithm>

#include "simulator/engine/world.hpp"
#include "simulator/programmes/adherence.hpp"
#include "simulator/programmes/circumcision.hpp"

namespace epitie {

bool Trial::is_eligible(const TrialDesign& design, const World& world, PersonId person) {
  return world.people.present(person) && !world.is_infected(person) &&
         design.eligible.contains(world.traits(person)) &&
         (design.of_prep || (world.people.male(person) && !world.has(person, circumcised_flag)));
}

void Trial::start(World& world) {
  double eligible = 0;
  world.people.for_each(
      [&](PersonId person) { eligible += is_eligible(design_, world, person) ? 1 : 0; });
  wanted_ = static_cast<std::size_t>(std::round(design_.coverage * eligible));
  coverage_.begin_step(world);
  coverage_.hold(world, 0, design_.coverage, eligible, 0, 1);
  for (std::uint32_t number = 0; number < wanted_; ++number) {
    schedule(world, world.now + random().uniform() * design_.recruitment.years, 0, number);
  }
}

/// Keyed by the recruit's number, so that the control recruits the same people where it can.
PersonId Trial::find_recruit(const World& world, std::uint32_t number) const {
  KeyedRandom luck = keyed_random().at(-1.0 - number);
  const PersonId slots = world.people.slots();
  const auto fits = [&](PersonId person) {
    return numbers_.get(person) == 0 && is_eligible(design_, world, person);
  };
  constexpr int tries = 1000;
  for (int i = 0; i < tries; ++i) {
    const auto person = static_cast<PersonId>(luck.uniform() * slots);
    if (fits(person)) return person;
  }
  std::vector<PersonId> few;
  world.people.for_each([&](PersonId person) {
    if (fits(person)) few.push_back(person);
  });
  return few.empty()
             ? nobody
             : few[static_cast<std::size_t>(luck.uniform() * static_cast<double>(few.size()))];
}

void Trial::on_event(World& world, const Event& event) {
  const PersonId person = find_recruit(world, event.subject);
  if (person == nobody) return;
  // Recruits and their dates are random already, so dealing the arms by number randomises them.
  const bool treated = std::floor((event.subject + 1) * design_.treated_share) >
                       std::floor(event.subject * design_.treated_share);
  const KeyedRandom luck = random_for(world, person);
  const double planned = static_cast<double>(design_.visits) * design_.between_visits.years;
  const double stays = luck.with(1).exponential() / world.value_for(design_.loss_rate, person);
  Participant joined{world.people.serial(person), treated, world.now, world.traits(person).age,
                     design_.visits};
  if (stays < planned) {
    joined.last_visit = static_cast<std::size_t>(stays / design_.between_visits.years);
    joined.end_reason = "lost";
  }
  participants_.push_back(joined);
  dosing_.push_back({luck, world.value_for(design_.adherence, person),
                     world.now + (stays < planned ? stays : planned)});
  numbers_[person] = static_cast<std::uint32_t>(participants_.size());
  note_recruit(world, person, stays, planned);
  if (!design_.of_prep && !inert_ && is_dosed(dosing_.size() - 1, world.now))
    circumcise(world, person);
}

void Trial::note_recruit(const World& world, PersonId person, double stays, double planned) {
  coverage_.count(world, 0);
  if (participants_.back().treated) {
    adherence_.draw(world, design_.adherence, person, is_dosed(dosing_.size() - 1, world.now));
  }
  const Varying& loss = world.values[design_.loss_rate];
  const std::size_t part = loss.part_of(world.traits(person));
  losses_.expose(world, part, loss.parts[part].now, stays < planned ? stays : planned);
  if (stays < planned) losses_.count(world, part);
}

bool Trial::is_dosed(std::size_t index, double time) const {
  const Dosing& dosing = dosing_[index];
  // Circumcision is one dose for life.
  const double periods = design_.of_prep ? time / design_.dose_period.years : 0;
  return participants_[index].treated &&
         has_drug(dosing.luck, periods, dosing.adherence, design_.full_adherers);
}

double Trial::hiv_factor(World& world, PersonId /*source*/, PersonId target) {
  const std::uint32_t number = numbers_.get(target);
  if (number == 0 || inert_ || !design_.of_prep || world.now > dosing_[number - 1].until) return 1;
  return is_dosed(number - 1, world.now) ? 1 - world.value_for(design_.efficacy, target) : 1;
}

void Trial::infected(World& world, const Infection& infection) {
  const std::uint32_t number = numbers_.get(infection.target);
  if (number == 0) return;
  Participant& participant = participants_[number - 1];
  const auto found_at =
      static_cast<std::size_t>((world.now - participant.recruited) / design_.between_visits.years) +
      1;
  if (found_at > participant.last_visit) return;
  participant.last_visit = found_at;
  participant.infected = true;
  participant.end_reason = "infected";
}

void Trial::leaving(World& world, PersonId person, Exit /*cause*/) {
  const std::uint32_t number = numbers_.get(person);
  if (number == 0) return;
  numbers_[person] = 0;
  Participant& participant = participants_[number - 1];
  const auto attended =
      static_cast<std::size_t>((world.now - participant.recruited) / design_.between_visits.years);
  if (attended >= participant.last_visit) return;
  participant.last_visit = attended;
  participant.infected = false;
  participant.end_reason = "left";
}

void Trial::finish(World& world, Run& run) {
  // A shortfall has its own warning, below.
  coverage_.finish(run, {.key = "trial.coverage", .rows = {{.group = "all", .excused = true}}});
  adherence_.finish(run, Request::terms_for(world.values[design_.adherence], Request::Kind::share));
  losses_.finish(run, Request::terms_for(world.values[design_.loss_rate], Request::Kind::rate));
  for (std::size_t i = 0; i < participants_.size(); ++i) {
    Participant& participant = participants_[i];
    for (std::size_t visit = 1; visit <= participant.last_visit && participant.treated; ++visit) {
      const double time =
          participant.recruited + static_cast<double>(visit) * design_.between_visits.years;
      participant.visits_with_drug += is_dosed(i, time) ? 1 : 0;
    }
  }
  if (participants_.size() < wanted_)
    run.warnings.emplace_back(
        "a trial ran out of eligible people before it reached trial.coverage");
}

}  // namespace epitie
