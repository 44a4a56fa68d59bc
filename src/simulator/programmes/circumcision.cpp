#include "simulator/programmes/circumcision.hpp"

#include <stdexcept>

#include "simulator/demography/inheritance.hpp"
#include "simulator/engine/world.hpp"
#include "simulator/programmes/enrolment.hpp"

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
    const bool done =
        bequest ? *bequest : random_for(world, person).chance(world.value_for(coverage_, person));
    if (!bequest) request_.draw(world, coverage_, person, done);
    if (done) circumcise(world, person);
  }
  void begin_step(World& world, double /*years*/) override { request_.begin_step(world); }
  void finish(World& world, Run& run) override {
    request_.finish(run, Request::terms_for(world.values[coverage_], Request::Kind::share));
  }
  void measure(World& world, std::span<double> outcomes) override {
    outcomes[0] = world.counts().with(circumcised_flag) / static_cast<double>(world.people.men());
  }

 private:
  VaryingId coverage_;
  bool inherited_;
  Bequests<bool> bequests_;
  Request request_;
};

class AdultCircumcision : public Copyable<AdultCircumcision> {
 public:
  AdultCircumcision(Coverage coverage, VaryingId uptake) : coverage_(coverage), uptake_(uptake) {}

  Interests interests() const override { return {.flags_followed = circumcised_flag}; }
  void start(World& world) override {
    men_ = Enrolment(world, coverage_, uptake_, {}, keyed_random());
    world.people.for_each([&](PersonId person) { entered(world, person); });
  }
  void entered(World& world, PersonId person) override {
    if (!world.people.male(person)) return;
    men_.set(world, *this, person,
             world.has(person, circumcised_flag) ? Enrolment::enrolled : Enrolment::waiting);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    men_.remove(world, *this, person);
  }
  void changed(World& world, const Change& change) override {
    men_.on_change(world, *this, change);
    if (change.gained(circumcised_flag) && men_.roster().has(change.person)) {
      men_.set(world, *this, change.person, Enrolment::enrolled);
    }
  }
  void reseeded(World& world) override { men_.reseed(world, *this, keyed_random()); }

  void begin_step(World& world, double years) override {
    men_.begin_step(world, *this, years, actions(world));
  }
  void on_event(World& world, const Event& event) override {
    men_.on_event(world, *this, event, actions(world));
  }

  void finish(World& world, Run& run) override {
    Request::Terms terms = men_.terms(world);
    terms.if_above =
        "That many men were circumcised without the campaign, or at a younger age; raise it, or "
        "set it to 0";
    for (std::size_t part = 0; part < terms.rows.size(); ++part) {
      const Varying::Part& asked = world.values[coverage_.share].parts[part];
      if (!ever_falls(asked, world.start_year, world.start_year + world.now)) {
        const bool is_aged_into =
            std::isfinite(asked.group.age_from) &&
            is_ever_positive(asked, world.start_year, world.start_year + world.now);
        terms.rows[part].above =
            is_aged_into ? Request::Warn::unless_only_at_first : Request::Warn::unless_peak_is_met;
        continue;
      }
      terms.if_above = fmt::format(
          "Circumcision is never undone, so it falls only as men leave. To end a campaign, keep "
          "its coverage and schedule {} to 0",
          world.values[uptake_].key);
    }
    men_.finish(world, run, terms);
  }

 private:
  static Enrolment::Actions actions(World& world) {
    return {.enrol = [&world](PersonId person) {
      ++world.tally(adult_circumcisions_tally);
      circumcise(world, person);
    }};
  }

  Coverage coverage_;
  VaryingId uptake_;
  Enrolment men_;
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
  const Coverage places = read_pooling(in, inputs.varying.values, coverage, /*by_default=*/true);
  return {.name = "adult circumcision",
          .make = [=] { return std::make_unique<AdultCircumcision>(places, uptake); },
          .triggers = {coverage},
          .own_keys = {in.full_key("")}};
}

}  // namespace epitie
