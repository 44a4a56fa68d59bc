#include "simulator/programmes/prep.hpp"

#include "simulator/engine/roster.hpp"
#include "simulator/engine/world.hpp"
#include "simulator/programmes/adherence.hpp"

namespace epitie {
namespace {

struct PrepParameters {
  PrepProduct product{};
  Group eligible;
  VaryingId coverage{}, uptake{}, dropout{}, efficacy{}, adherence{};
  double full_adherers = 0;
  Duration period;
};

class Prep : public Copyable<Prep> {
 public:
  explicit Prep(const PrepParameters& parameters) : p_(parameters) {}

  Interests interests() const override { return {.hiv_risk = true}; }

  void start(World& world) override {
    uninfected_ = Roster(world.values[p_.coverage], p_.eligible, 3);
    world.people.for_each([&](PersonId person) { entered(world, person); });
  }
  void entered(World& world, PersonId person) override {
    if (!world.is_infected(person)) uninfected_.add(world, *this, person, off);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    strike_off(world, person);
  }
  void infected(World& world, const Infection& infection) override {
    strike_off(world, infection.target);
  }
  void on_event(World& world, const Event& event) override {
    uninfected_.on_birthday(world, *this, event);
    if (world.still_here(event)) stop_if_ineligible(world, event.subject);
  }
  void changed(World& world, const Change& change) override {
    uninfected_.on_change(world, change);
    if (change.has_new_level()) stop_if_ineligible(world, change.person);
    if (takes(change.person) && !world.has(change.person, on_prep_flag) &&
        change.lost(on_prep_flag)) {
      switch_to(world, change.person, off);
    }
    if (change.lost(Flag::infected()) && !uninfected_.has(change.person))
      entered(world, change.person);
  }

  void begin_step(World& world, double years) override {
    for (std::size_t group = 0; group < uninfected_.groups(); ++group) {
      uninfected_.select(world, group, on, p_.dropout, years, infinity, random(),
                         [&](PersonId person) { switch_to(world, person, off); });
      meet_coverage(world, group, years);
    }
  }

  double hiv_factor(World& world, PersonId /*source*/, PersonId target) override {
    return takes(target) && is_dosed(world, target) ? 1 - world.value_for(p_.efficacy, target) : 1;
  }

  void measure(World& world, std::span<double> outcomes) override {
    double eligible = 0;
    double users = 0;
    double dosed = 0;
    for (std::size_t group = 0; group < uninfected_.groups(); ++group) {
      eligible += group_size(group);
      users += uninfected_.count(group, on);
      for (const PersonId person : uninfected_.members(group, on))
        dosed += is_dosed(world, person) ? 1 : 0;
    }
    outcomes[0] = users / eligible;
    outcomes[1] = dosed / eligible;
  }

 private:
  /// Someone on the other product is `set_aside` for the rest of the step.
  enum State : std::size_t { off, on, set_aside };

  bool takes(PersonId person) const {
    return uninfected_.has(person) && uninfected_.state(person) == on;
  }
  double group_size(std::size_t group) const {
    return uninfected_.count(group, off) + uninfected_.count(group, on);
  }
  bool is_dosed(const World& world, PersonId person) const {
    return has_drug(random_for(world, person), world.now / p_.period.years,
                    world.value_for(p_.adherence, person), p_.full_adherers);
  }

  void switch_to(World& world, PersonId person, State state) {
    uninfected_.set_state(person, state);
    const bool oral = p_.product == PrepProduct::oral;
    world.tally(oral ? oral_prep_users_tally : long_acting_prep_users_tally) +=
        state == on ? 1 : -1;
    world.set(person, on_prep_flag, state == on);
  }
  void stop_if_ineligible(World& world, PersonId person) {
    if (takes(person) && uninfected_.group(person) == uninfected_.groups()) {
      switch_to(world, person, off);
    }
  }
  void strike_off(World& world, PersonId person) {
    if (takes(person)) switch_to(world, person, off);
    uninfected_.remove(person);
  }

  void meet_coverage(World& world, std::size_t group, double years) {
    const double wanted =
        std::round(world.values[p_.coverage].parts[group].now * group_size(group));
    // One spare place, or chance changes in the group's size would keep turning people out.
    while (uninfected_.count(group, on) > (wanted > 0 ? wanted + 1 : 0)) {
      switch_to(world, uninfected_.draw(group, on, random()), off);
    }
    const auto offer = [&](PersonId person) {
      world.has(person, on_prep_flag) ? uninfected_.set_state(person, set_aside)
                                      : switch_to(world, person, on);
    };
    const bool at_once = std::isinf(world.values[p_.uptake].highest());
    for (double aside = -1;
         uninfected_.count(group, set_aside) > aside && (at_once || aside < 0);) {
      aside = uninfected_.count(group, set_aside);
      uninfected_.select(world, group, off, p_.uptake, years, wanted - uninfected_.count(group, on),
                         random(), offer);
    }
    while (!uninfected_.members(group, set_aside).empty()) {
      uninfected_.set_state(uninfected_.members(group, set_aside).back(), off);
    }
  }

  PrepParameters p_;
  Roster uninfected_;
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
  prep.coverage = inputs.varying.read(in, {.key = "coverage",
                                           .fallback = 0.0,
                                           .range = probability,
                                           .help = "Share of eligible uninfected people who use it",
                                           .primary = oral});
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
      .triggers = {prep.coverage},
      .own_keys = {in.full_key("")},
      .outcomes = {{name + "_coverage", Scale::share, "Eligible uninfected people who use " + drug},
                   {name + "_protected", Scale::share, "Those who also have the drug in them"}},
      .yearly = 1};
}

}  // namespace epitie
