#include "simulator/coinfections/coinfections.hpp"

#include "simulator/coinfections/spread.hpp"

namespace epitie {
namespace {

/// Events of lower kinds end a stage of the infection with that index.
constexpr std::uint16_t step_ends = max_coinfections;

constexpr std::size_t ring_steps = 128;

enum CoinfectionDraw : std::uint64_t { infected_at_entry = 1, takes_therapy, episode_times };

}  // namespace

Coinfections::Coinfections(const CoinfectionSpecs& specs, double start_year)
    : cases_(specs.all.size()),
      due_(specs.step > 0 ? ring_steps : 0),
      spreaders_(specs.all.size()) {
  Shared shared{specs};
  for (const CoinfectionSpec& spec : specs.all) {
    shared.courses.emplace_back(spec, specs.step, start_year);
    shared.keys.push_back(stable_hash(spec.name));
    auto& risks = risks_.emplace_back();
    for (std::size_t place = 0; place < 2 * spec.stages.size(); ++place) {
      risks[place] = spec.stages[place / 2].risk[place % 2];
    }
  }
  shared_ = std::make_shared<const Shared>(std::move(shared));
}

KeyedRandom Coinfections::luck_of(const World& world, std::size_t infection,
                                  PersonId person) const {
  return keyed_random().with(shared_->keys[infection] + world.people.serial(person));
}

std::uint8_t Coinfections::stage(const World& world, std::size_t infection, PersonId person) {
  if (!specs().all[infection].from_bites) return risk_places_[person][infection] / 2;
  CoinfectionCase& ill = cases_[infection][person];
  while (ill.until <= world.now) {
    shared_->courses[infection].advance(ill, luck_of(world, infection, person).at(ill.until));
  }
  return ill.stage;
}

bool Coinfections::is_on_therapy(const World& world, std::size_t infection, PersonId person) const {
  const double share = world.value_for(specs().all[infection].suppression, person);
  return share > 0 && luck_of(world, infection, person).with(takes_therapy).chance(share);
}

bool Coinfections::is_active(const World& world, std::size_t infection, PersonId person,
                             bool in_any_stage, std::optional<bool> has_hiv) {
  using Activity = CoinfectionStage::Activity;
  const std::uint8_t now = stage(world, infection, person);
  if (now == CoinfectionSpec::susceptible) return false;
  const CoinfectionSpec& spec = specs().all[infection];
  const Activity activity = in_any_stage ? Activity::always : spec.stages[now].activity;
  if (activity == Activity::never) return false;
  if (is_on_therapy(world, infection, person)) return false;
  if (activity == Activity::always) return true;
  // Time is cut into steps, or into stretches as long as an episode, and each is one by chance.
  KeyedRandom times = luck_of(world, infection, person).with(episode_times);
  const double stretch = specs().step > 0 ? world.now / specs().step + 1e-9
                                          : world.now / spec.episode_duration + times.uniform();
  return times.with(static_cast<std::uint64_t>(stretch))
      .chance(spec.episode_share[has_hiv.value_or(world.is_infected(person)) ? 1 : 0]);
}

void Coinfections::start(World& world) {
  world.people.for_each(
      [&](PersonId person) { admit(world, person, &CoinfectionSpec::initial_prevalence); });
}

void Coinfections::entered(World& world, PersonId person) {
  admit(world, person, &CoinfectionSpec::entry_prevalence);
}

void Coinfections::admit(World& world, PersonId person, VaryingId CoinfectionSpec::*prevalence) {
  carried_.resize(world.people.slots());
  risk_places_.resize(world.people.slots());
  for (std::size_t infection = 0; infection < cases_.size(); ++infection) {
    const CoinfectionSpec& spec = specs().all[infection];
    cases_[infection].resize(world.people.slots());
    cases_[infection][person] = {};
    const bool infected = luck_of(world, infection, person)
                              .with(infected_at_entry)
                              .chance(world.value_for(spec.*prevalence, person));
    put(world, infection, person, infected ? spec.initial_stage : CoinfectionSpec::susceptible);
  }
}

void Coinfections::put(World& world, std::size_t infection, PersonId person, std::uint8_t stage) {
  KeyedRandom luck = luck_of(world, infection, person).at(-1 - world.now);
  shared_->courses[infection].enter(cases_[infection][person], stage, world.now, luck);
  announce(world, infection, person);
}

void Coinfections::announce(World& world, std::size_t infection, PersonId person) {
  if (specs().all[infection].from_bites) return;
  const CoinfectionCase& ill = cases_[infection][person];
  const auto mark = [bit = only(infection)](InfectionSet& set, bool in) {
    set = static_cast<InfectionSet>(in ? set | bit : set & ~bit);
  };
  risk_places_[person][infection] =
      static_cast<std::uint8_t>(2 * ill.stage + world.people.male(person));
  mark(carried_[person].infected, ill.stage != CoinfectionSpec::susceptible);
  mark(carried_[person].infectious, risk_from(infection, person) > 0);
  if (specs().step == 0) {
    schedule_for(world, person, ill.until, static_cast<std::uint16_t>(infection));
  } else if (ill.until < infinity) {
    due_[step_of(ill.until) % ring_steps].push_back(
        {person, static_cast<std::uint32_t>(infection)});
  }
  if (const std::optional<std::size_t> spreader = spreaders_[infection]) {
    static_cast<CoinfectionContagion*>(world.module(*spreader))->stage_changed(world, person);
  }
}

void Coinfections::acquire(World& world, std::size_t infection, PersonId person) {
  if (specs().step > 0) {
    pending_.push_back({person, world.people.serial(person), static_cast<std::uint8_t>(infection)});
  } else {
    put(world, infection, person, specs().all[infection].first_stage);
  }
}

void Coinfections::cure(World& world, std::size_t infection, PersonId person) {
  if (stage(world, infection, person) == CoinfectionSpec::susceptible) return;
  put(world, infection, person, CoinfectionSpec::susceptible);
}

void Coinfections::begin_step(World& world, double years) {
  if (specs().step > 0) schedule(world, world.now + years - before_step_end, step_ends);
}

void Coinfections::apply_pending(World& world) {
  for (const auto& [person, serial, infection] : pending_) {
    if (world.people.serial(person) != serial) continue;
    if ((carried_[person].infected & only(infection)) != 0) continue;
    put(world, infection, person, specs().all[infection].first_stage);
  }
  pending_.clear();
}

void Coinfections::end_stage(World& world, std::size_t infection, PersonId person) {
  CoinfectionCase& ill = cases_[infection][person];
  shared_->courses[infection].advance(ill, luck_of(world, infection, person).at(ill.until));
  announce(world, infection, person);
}

std::uint64_t Coinfections::step_of(double time) const {
  return static_cast<std::int64_t>(std::min(time / specs().step, 1e15));
}

void Coinfections::end_due_stages(World& world) {
  std::vector<Due>& place = due_[step_ % ring_steps];
  const std::size_t count = place.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Due due = place[i];
    if (!world.people.present(due.person)) continue;
    const std::uint64_t ends = step_of(cases_[due.infection][due.person].until);
    if (ends == step_) {
      end_stage(world, due.infection, due.person);
    } else if (ends % ring_steps == step_ % ring_steps &&
               cases_[due.infection][due.person].until < infinity) {
      place.push_back(due);
    }
  }
  place.erase(place.begin(), place.begin() + static_cast<std::ptrdiff_t>(count));
}

void Coinfections::on_event(World& world, const Event& event) {
  if (event.kind == step_ends) {
    end_due_stages(world);
    apply_pending(world);
    ++step_;
  } else if (world.still_here(event) && cases_[event.kind][event.subject].until == event.time) {
    end_stage(world, event.kind, event.subject);
  }
}

}  // namespace epitie
