#include "simulator/programmes/circumcision.hpp"

#include <stdexcept>

#include "simulator/demography/inheritance.hpp"
#include "simulator/engine/roster.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

class CircumcisionAtEntry : public Copyable<CircumcisionAtEntry> {
 public:
  CircumcisionAtEntry(VaryingId coverage, bool inherited)
      : coverage_(coverage), inherited_(inherited) {}

  void start(World& world) override {
    world.people.for_each([&](PersonId person) { entered(world, person); });
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    if (inherited_ && world.people.male(person))
      bequests_.leave(true, world.has(person, circumcised_flag));
  }
  void entered(World& world, PersonId person) override {
    if (!world.people.male(person)) return;
    const std::optional<bool> bequest = bequests_.take(true);
    if (bequest ? *bequest : random_for(world, person).chance(world.value_for(coverage_, person))) {
      circumcise(world, person);
    }
  }
  void measure(World& world, std::span<double> outcomes) override {
    outcomes[0] = world.counts().with(circumcised_flag) / static_cast<double>(world.people.men());
  }

 private:
  VaryingId coverage_;
  bool inherited_;
  Bequests<bool> bequests_;
};

class AdultCircumcision : public Copyable<AdultCircumcision> {
 public:
  AdultCircumcision(VaryingId coverage, VaryingId uptake) : coverage_(coverage), uptake_(uptake) {}

  void start(World& world) override {
    men_ = Roster(world.values[coverage_], {}, 2);
    world.people.for_each([&](PersonId person) { entered(world, person); });
  }
  void entered(World& world, PersonId person) override {
    if (world.people.male(person))
      men_.add(world, *this, person, world.has(person, circumcised_flag) ? done : due);
  }
  void leaving(World& /*world*/, PersonId person, Exit /*cause*/) override { men_.remove(person); }
  void on_event(World& world, const Event& event) override {
    men_.on_birthday(world, *this, event);
  }
  void changed(World& world, const Change& change) override {
    men_.on_change(world, change);
    if (change.gained(circumcised_flag) && men_.has(change.person))
      men_.set_state(change.person, done);
  }

  void begin_step(World& world, double years) override {
    for (std::size_t group = 0; group < men_.groups(); ++group) {
      const double men = men_.count(group, due) + men_.count(group, done);
      const double wanted = std::round(world.values[coverage_].parts[group].now * men);
      men_.select(world, group, due, uptake_, years, wanted - men_.count(group, done), random(),
                  [&](PersonId person) {
                    ++world.tally(adult_circumcisions_tally);
                    circumcise(world, person);
                  });
    }
  }

 private:
  enum State : std::size_t { due, done };
  VaryingId coverage_;
  VaryingId uptake_;
  Roster men_;
};

}  // namespace

void circumcise(World& world, PersonId person) {
  if (!world.people.male(person)) throw std::invalid_argument("only a man can be circumcised");
  world.set_as_owner(person, circumcised_flag, true);
}

double read_circumcision_efficacy(const ParameterReader& in) {
  return in.section("circumcision")
      .number({.key = "efficacy",
               .fallback = 0.4715090,
               .range = probability,
               .help = "Share of a man's risk per act that circumcision removes",
               .source = "Hughes et al. 2012 (a log ratio of -0.6377294), as in Jenness 2015"});
}

ModulePlan read_circumcision(const ModuleInputs& inputs) {
  const VaryingId coverage =
      inputs.varying.read(inputs.in.section("circumcision"),
                          {.key = "coverage",
                           .fallback = 0.0,
                           .range = probability,
                           .help = "Share of men circumcised, at the start and at entry",
                           .primary = true});
  const bool inherited = read_inheritance(inputs).circumcision;
  inputs.in.require(!inherited || !inputs.varying.values[coverage].is_scheduled(),
                    "circumcision.coverage",
                    "cannot follow a schedule while population.inherit.circumcision is true, as "
                    "it then applies only at the start; schedule circumcision.adults.coverage");
  return {.name = "circumcision",
          .make = [=] { return std::make_unique<CircumcisionAtEntry>(coverage, inherited); },
          .outcomes = {{"circumcised", Scale::share, "Men who are circumcised"}},
          .yearly = 1};
}

ModulePlan read_adult_circumcision(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("circumcision").section("adults");
  const VaryingId coverage = inputs.varying.read(
      in,
      {.key = "coverage",
       .fallback = 0.0,
       .range = probability,
       .help = "Men are circumcised until this share of them is, counting those who were before"});
  const VaryingId uptake = inputs.varying.read(
      in,
      {.key = "uptake_rate",
       .range = non_negative,
       .help = "Rate at which uncircumcised men come forward; by default, at once"},
      Dimension::per_time, infinity);
  in.require(!in.has("uptake_rate") || in.has("coverage"), "uptake_rate",
             "needs a coverage to stop at; use 1 for no limit");
  return {.name = "adult circumcision",
          .make = [=] { return std::make_unique<AdultCircumcision>(coverage, uptake); },
          .triggers = {coverage},
          .own_keys = {in.full_key("")}};
}

}  // namespace epitie
