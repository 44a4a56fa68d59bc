#include "simulator/programmes/prep.hpp"

#include "simulator/engine/world.hpp"
#include "simulator/programmes/adherence.hpp"
#include "simulator/programmes/enrolment.hpp"

namespace epitie {
namespace {

struct PrepParameters {
  PrepProduct product{};
  Group eligible;
  Coverage coverage;
  VaryingId uptake{}, dropout{}, efficacy{}, adherence{};
  double full_adherers = 0;
  Duration period;
};

class Prep : public Copyable<Prep> {
 public:
  explicit Prep(const PrepParameters& parameters) : p_(parameters) {}

  Interests interests() const override { return {.hiv_risk = true}; }

  void start(World& world) override {
    uninfected_ = Enrolment(world, p_.coverage, p_.uptake, p_.eligible, keyed_random().at(-1));
    dropout_ = Flow(world, p_.dropout, Enrolment::first_free_kind, keyed_random().at(-2));
    world.people.for_each([&](PersonId person) { entered(world, person); });
  }
  void entered(World& world, PersonId person) override {
    if (!world.is_infected(person)) list_as_off(world, person);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    strike_off(world, person);
  }
  void infected(World& world, const Infection& infection) override {
    strike_off(world, infection.target);
  }
  void changed(World& world, const Change& change) override {
    const PersonId person = change.person;
    uninfected_.on_change(world, *this, change);
    dropout_.on_change(world, *this, change);
    if (change.has_new_level()) stop_if_ineligible(world, person);
    if (takes(person)) {
      if (change.lost(on_prep_flag) && !world.has(person, on_prep_flag))
        set_use(world, person, false);
    } else if (uninfected_.roster().has(person) || change.lost(Flag::infected())) {
      entered(world, person);
    }
  }
  void reseeded(World& world) override {
    uninfected_.reseed(world, *this, keyed_random().at(-1));
    dropout_.reseed(world, *this, keyed_random().at(-2));
  }

  void begin_step(World& world, double years) override {
    dropout_.begin_step(world, *this);
    uninfected_.begin_step(world, *this, years, actions(world));
    adherence_.begin_step(world);
    if (!doses_checked_.is_due(world, years)) return;
    for_each_user([&](PersonId person) {
      adherence_.draw(world, p_.adherence, person, is_dosed(world, person));
    });
  }
  void on_event(World& world, const Event& event) override {
    if (event.kind < Enrolment::first_free_kind) {
      uninfected_.on_event(world, *this, event, actions(world));
      if (event.kind == Enrolment::birthday && world.still_here(event))
        stop_if_ineligible(world, event.subject);
    } else if (const std::optional<PersonId> person = dropout_.on_event(world, *this, event)) {
      set_use(world, *person, false);
      uninfected_.fill(world, *this, actions(world));
    }
  }

  double hiv_factor(World& world, PersonId /*source*/, PersonId target) override {
    return takes(target) && is_dosed(world, target) ? 1 - world.value_for(p_.efficacy, target) : 1;
  }

  void measure(World& world, std::span<double> outcomes) override {
    double users = 0;
    double dosed = 0;
    for_each_user([&](PersonId person) {
      ++users;
      dosed += is_dosed(world, person) ? 1 : 0;
    });
    double eligible = users;
    const Roster& roster = uninfected_.roster();
    for (std::size_t group = 0; group < roster.groups(); ++group) {
      eligible += roster.count(group, Enrolment::waiting) + roster.count(group, Enrolment::barred);
    }
    outcomes[0] = users / eligible;
    outcomes[1] = dosed / eligible;
  }

  void finish(World& world, Run& run) override {
    Request::Terms terms = uninfected_.terms(world);
    if (has_barred_) {
      terms.if_below += terms.if_below.empty() ? "" : ". ";
      terms.if_below +=
          "Nobody uses two products, and users keep their places: lower prep.coverage "
          "or prep.long_acting.coverage until they add up to at most 1";
    }
    uninfected_.finish(world, run, terms);
    dropout_.finish(world, run);
    terms = Request::terms_for(world.values[p_.adherence], Request::Kind::share);
    terms.memory = infinity;  // the same people adhere from year to year
    adherence_.finish(run, terms);
  }

 private:
  bool takes(PersonId person) const { return uninfected_.is(person, Enrolment::enrolled); }
  bool is_dosed(const World& world, PersonId person) const {
    return has_drug(random_for(world, person), world.now / p_.period.years,
                    world.value_for(p_.adherence, person), p_.full_adherers);
  }
  template <typename Visit>
  void for_each_user(Visit visit) const {
    const Roster& roster = uninfected_.roster();
    for (std::size_t group = 0; group < roster.groups(); ++group) {
      for (const PersonId person : roster.members(group, Enrolment::enrolled)) visit(person);
    }
  }

  Enrolment::Actions actions(World& world) {
    return {[this, &world](PersonId person) { set_use(world, person, true); },
            [this, &world](PersonId person) { set_use(world, person, false); }};
  }
  void list_as_off(World& world, PersonId person) {
    const bool has_another = world.has(person, on_prep_flag);
    has_barred_ = has_barred_ || has_another;
    uninfected_.set(world, *this, person, has_another ? Enrolment::barred : Enrolment::waiting);
  }
  void set_use(World& world, PersonId person, bool uses) {
    uninfected_.set(world, *this, person, uses ? Enrolment::enrolled : Enrolment::waiting);
    if (uses || dropout_.roster().has(person)) {
      dropout_.set(world, *this, person, uses ? Flow::at_risk : Flow::at_risk + 1);
    }
    const bool oral = p_.product == PrepProduct::oral;
    world.tally(oral ? oral_prep_users_tally : long_acting_prep_users_tally) += uses ? 1 : -1;
    world.set(person, on_prep_flag, uses);
  }
  void stop_if_ineligible(World& world, PersonId person) {
    if (takes(person) && !uninfected_.is_eligible(person)) set_use(world, person, false);
  }
  void strike_off(World& world, PersonId person) {
    if (takes(person)) set_use(world, person, false);
    uninfected_.remove(world, *this, person);
    dropout_.remove(world, *this, person);
  }

  PrepParameters p_;
  Enrolment uninfected_;
  Flow dropout_;
  Request adherence_;
  Yearly doses_checked_;
  bool has_barred_ = false;
};

void read_prep_use(const ParameterReader& in, const VaryingReader& varying, PrepParameters& prep) {
  const bool oral = prep.product == PrepProduct::oral;
  prep.uptake = varying.read(
      in,
      {.key = "uptake_rate",
       .range = non_negative,
       .help = "Rate at which eligible people start, up to the coverage; by default, at once"},
      Dimension::per_time, infinity);
  in.require(!in.has("uptake_rate") || in.has("coverage"), "uptake_rate",
             "needs a coverage to stop at; use 1 for no limit");
  prep.dropout = varying.read(in,
                              {.key = "dropout_rate",
                               .fallback = "0 / year",
                               .range = non_negative,
                               .help = "Rate at which users stop; they may start again"},
                              Dimension::per_time);
  prep.full_adherers = in.number({.key = "full_adherers",
                                  .fallback = 0.0,
                                  .range = probability,
                                  .help = "Share of users who never miss a dose"});
  prep.adherence =
      varying.read(in, {.key = "adherence",
                        .fallback = 1.0,
                        .range = {prep.full_adherers, 1},
                        .help = "Share of users with drug at any time, full adherers included"});
  prep.period = in.duration({.key = "dose_period",
                             .fallback = oral ? "7 days" : "8 weeks",
                             .range = positive,
                             .help = "Other users are on or off the drug for a whole period"});
}

}  // namespace

ModulePlan read_prep(const ModuleInputs& inputs, PrepProduct product) {
  const bool oral = product == PrepProduct::oral;
  const ParameterReader table = inputs.in.section("prep");
  const ParameterReader in = oral ? table : table.section("long_acting");
  PrepParameters prep{product};
  const VaryingId coverage =
      inputs.varying.read(in, {.key = "coverage",
                               .fallback = 0.0,
                               .range = probability,
                               .help = "Share of eligible uninfected people who use it",
                               .primary = oral});
  prep.coverage = read_pooling(in, inputs.varying.values, coverage);
  prep.eligible = inputs.varying.vocabulary.group(
      in, "eligible",
      in.text({.key = "eligible",
               .fallback = "all",
               .help = "The group that may use it, such as \"female 18-24\""}));
  prep.efficacy = inputs.varying.read(
      in, {.key = "efficacy",
           .fallback = oral ? 0.8 : 0.95,
           .range = probability,
           .help = "Share of the risk per act that the drug removes while taken",
           .source = oral ? "Jenness 2015" : "an assumption"});
  read_prep_use(in, inputs.varying, prep);
  const std::string name = oral ? "prep" : "long_acting_prep";
  const std::string drug = oral ? "oral PrEP" : "long-acting PrEP";
  return {
      .name = name,
      .make = [prep] { return std::make_unique<Prep>(prep); },
      .triggers = {coverage},
      .own_keys = {in.full_key("")},
      .outcomes = {{name + "_coverage", Scale::share, "Eligible uninfected people who use " + drug},
                   {name + "_protected", Scale::share, "Those who also have the drug in them"}},
      .yearly = 1};
}

}  // namespace epitie
