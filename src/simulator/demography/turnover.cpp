#include "simulator/demography/turnover.hpp"

#include <algorithm>
#include <utility>

#include "simulator/demography/inheritance.hpp"
#include "simulator/engine/request.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

class Turnover : public Copyable<Turnover> {
 public:
  Turnover(std::shared_ptr<const Population> population, bool inherits)
      : population_(std::move(population)), inherits_(inherits) {
    for (const bool male : {false, true}) {
      const double hazard =
          population_->life_table.most_hazard(male, population_->entry_age, population_->exit_age);
      most_risk_[male ? 1 : 0] = -std::expm1(-hazard);
    }
  }

  void start(World& world) override {
    world.people.for_each([&](PersonId person) { entered(world, person); });
  }

  void entered(World& world, PersonId person) override {
    const Traits traits = world.traits(person);
    const double luck = random_for(world, person).uniform();
    const bool surely_lives =
        luck > most_risk_[traits.male() ? 1 : 0] && traits.age >= population_->entry_age;
    const double left = surely_lives ? std::max(population_->exit_age - traits.age, 0.0)
                                     : population_->life_table.years_to_live(
                                           traits.male(), traits.age, world.start_year + world.now,
                                           population_->exit_age, -std::log(1 - luck));
    const bool dies_first = traits.age + left < population_->exit_age - 1e-9;
    schedule_for(world, person, world.now + left, dies_first ? dies : ages_out);
    await_birthday(world, person);
  }

  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    if (population_->turnover != Population::Turnover::constant) return;
    if (inherits_) bequests_.leave(world.people.male(person), heir_of(world.people, person));
    schedule(world, world.now, replaces, world.people.male(person) ? 1 : 0);
  }

  void begin_step(World& world, double years) override {
    if (population_->turnover != Population::Turnover::open) return;
    entry_rate_ =
        world.values[population_->entry_rate].highest() * static_cast<double>(world.people.size());
    // The wait for the next entrant carries over from step to step, in units of expected entrants.
    wait_ = wait_ ? *wait_ - expected_ : random().exponential();
    step_start_ = world.now;
    step_end_ = std::nextafter(world.now + years, 0.0);
    expected_ = entry_rate_ * years;
    await_entrant(world);
    entries_.begin_step(world);
    if (world.values[population_->entry_rate].parts.size() == 1) {
      count_time(world, 0, world.now + years);
    } else if (entry_rate_ == 0) {
      counted_to_ = world.now + years;
    }
  }
  void finish(World& world, Run& run) override {
    if (population_->turnover != Population::Turnover::open) return;
    entries_.finish(run,
                    Request::terms_for(world.values[population_->entry_rate], Request::Kind::rate));
  }

  void on_event(World& world, const Event& event) override {
    if (event.kind == enters || event.kind == replaces) {
      admit(world, event);
      if (event.kind == replaces) return;
      *wait_ += random().exponential();
      await_entrant(world);
    } else if (!world.still_here(event)) {
      return;
    } else if (event.kind == birthday) {
      world.reclassify(event.subject);
      await_birthday(world, event.subject);
    } else {
      world.remove(event.subject, event.kind == dies ? Exit::death : Exit::age);
    }
  }

 private:
  enum Kind : std::uint16_t { dies, ages_out, birthday, enters, replaces };

  void admit(World& world, const Event& event) {
    const bool male =
        event.kind == replaces ? event.subject == 1 : random().chance(population_->male_share);
    if (const std::optional<Newcomer> heir = bequests_.take(male)) {
      world.admit(*heir);
      return;
    }
    const Newcomer entrant = population_->draw_entrant(male, world.values, random());
    const Varying& rate = world.values[population_->entry_rate];
    if (event.kind == enters) {
      const std::size_t part = rate.part_of(entrant.traits);
      if (rate.parts.size() > 1) {
        count_time(world, part, world.now);
        if (!random().chance(rate.parts[part].now / rate.highest())) return;
      }
      entries_.count(world, part);
    }
    world.admit(entrant);
  }

  /// A group's rate is per head of its share of the population, by its share of those who might
  /// enter. So the wait for each of them counts for their group.
  void count_time(const World& world, std::size_t part, double until) {
    const double years = until - std::exchange(counted_to_, until);
    entries_.expose(world, part, world.values[population_->entry_rate].parts[part].now,
                    years * static_cast<double>(world.people.size()));
  }

  Newcomer heir_of(const People& people, PersonId person) const {
    Newcomer heir{{population_->vocabulary.own_levels(people.traits(person, 0).levels),
                   population_->entry_age}};
    for (std::size_t i = 0; i < people.numbers_each(); ++i) {
      heir.numbers.push_back(people.number(person, i));
    }
    return heir;
  }

  void await_entrant(World& world) const {
    if (*wait_ < expected_)
      schedule(world, std::min(step_start_ + *wait_ / entry_rate_, step_end_), enters);
  }

  void await_birthday(World& world, PersonId person) const {
    const std::vector<double>& ages = world.network.birthdays();
    const auto next = std::upper_bound(ages.begin(), ages.end(), world.traits(person).age);
    if (next != ages.end())
      schedule_for(world, person, world.people.time_at_age(person, *next), birthday);
  }

  std::shared_ptr<const Population> population_;
  bool inherits_;
  Bequests<Newcomer> bequests_;
  std::array<double, 2> most_risk_{};  // of dying before the exit age, for women and men
  std::optional<double> wait_;         // from the start of the step
  double step_start_ = 0;
  double step_end_ = 0;
  double entry_rate_ = 0;
  double expected_ = 0;  // entrants in this step
  Request entries_;
  double counted_to_ = 0;
};

}  // namespace

ModulePlan turnover_plan(const std::shared_ptr<const Population>& population, bool inherits) {
  if (population->turnover == Population::Turnover::closed)
    return {.name = "turnover", .phase = ModulePlan::Phase::people};
  return {.name = "turnover",
          .make = [=] { return std::make_unique<Turnover>(population, inherits); },
          .phase = ModulePlan::Phase::people};
}

}  // namespace epitie
