#include <array>

#include "simulator/engine/world.hpp"
#include "simulator/hiv/courses.hpp"
#include "simulator/hiv/hiv_course.hpp"

namespace epitie {
namespace {

constexpr std::string_view staged_source = "Cuadros et al. 2011";
constexpr std::array<std::string_view, 3> hiv_stage_names{"acute", "chronic", "aids"};

struct StagedParameters {
  std::array<std::array<double, 2>, 3> risks{};  // by stage; from a woman, then from a man
  Duration acute;
  Duration advanced;
  double shape = 1;
  Duration scale;
  bool tried_monthly = false;
  double art_efficacy = 0;
};

class StagedCourse : public Copyable<StagedCourse, HivCourse> {
 public:
  explicit StagedCourse(const StagedParameters& parameters) : p_(parameters) {}

  void infected(World& world, const Infection& infection) override {
    const PersonId person = infection.target;
    cases_[person] = {world.now, world.now, time_to_aids(random_for(world, person))};
    schedule_for(world, person, cases_[person].when_left(0), 0);
  }
  void on_event(World& world, const Event& event) override {
    if (world.still_here(event) && world.is_infected(event.subject) &&
        event.time == cases_[event.subject].when_left(0)) {
      world.remove(event.subject, Exit::aids);
    }
  }

  double exposure(World& world, PersonId source, PersonId /*target*/, double factor) override {
    return std::min(factor * risk(world, source), 1.0);
  }
  RiskBound bound(World& world, PersonId source, PersonId /*target*/) override {
    const Case& ill = cases_[source];
    const std::array ends{ill.infected_at + p_.acute.years, ill.when_left(p_.advanced.years),
                          infinity};
    return {risk(world, source), ends[stage_of(ill, world.now)]};
  }
  RiskBound bound_for(World& world, PersonId source, const Group& /*targets*/) override {
    return bound(world, source, nobody);
  }
  std::string_view stage(World& world, PersonId person) override {
    return hiv_stage_names[stage_of(cases_[person], world.now)];
  }

  /// There is no CD4 count to wait for, so everyone is eligible for ART from infection.
  double time_at_cd4(PersonId /*person*/, double /*cells*/) const override { return 0; }
  void start_art(World& world, PersonId person, double adherence) override {
    cases_[person].started_with = adherence;
    set_adherence(world, person, adherence);
  }
  void stop_art(World& world, PersonId person) override { set_adherence(world, person, 0); }
  bool suppressed(World& world, PersonId person) override {
    return random_for(world, person).at(-1 - world.now).chance(cases_[person].adherence);
  }
  Treatment treatment(World& world, PersonId person) override {
    return {cases_[person].started_with, suppressed(world, person), cases_[person].since};
  }

 private:
  /// The clock that runs down to AIDS stands still for the share of time that ART is taken.
  struct Case {
    double infected_at = 0;
    double since = 0;
    double left = 0;  // untreated years to AIDS, as of `since`
    double adherence = 0;
    std::optional<double> started_with;

    double when_left(double years) const {
      return left <= years ? since : since + (left - years) / (1 - adherence);
    }
  };

  double time_to_aids(KeyedRandom luck) const {
    double budget = luck.exponential();
    if (!p_.tried_monthly) return p_.scale.years * std::pow(budget, 1 / p_.shape);
    double years = 0;
    for (int month = 1; budget >= 0; ++month) {
      years = month / 12.0;
      budget -= std::pow(years / p_.scale.years, p_.shape);
    }
    return years;
  }

  void set_adherence(World& world, PersonId person, double adherence) {
    Case& ill = cases_[person];
    if (adherence == ill.adherence) return;
    ill.left = std::max(ill.left - (world.now - ill.since) * (1 - ill.adherence), 0.0);
    ill.since = world.now;
    ill.adherence = adherence;
    schedule_for(world, person, ill.when_left(0), 0);
  }

  std::size_t stage_of(const Case& ill, double now) const {
    if (now < ill.infected_at + p_.acute.years) return 0;
    return now < ill.when_left(p_.advanced.years) ? 1 : 2;
  }
  double risk(const World& world, PersonId source) {
    const Case& ill = cases_[source];
    return p_.risks[stage_of(ill, world.now)][world.people.male(source) ? 1 : 0] *
           (1 - ill.adherence * p_.art_efficacy);
  }

  StagedParameters p_;
  PerPerson<Case> cases_;
};

std::array<double, 2> read_hiv_stage_risks(const ParameterReader& in, double usual) {
  const double both = in.number({.key = "risk_per_act",
                                 .fallback = usual,
                                 .range = probability,
                                 .help = "Chance of passing on HIV in one act without a condom",
                                 .source = staged_source});
  const auto from = [&](std::string_view key) {
    return in
        .optional_number(
            {.key = key, .range = probability, .help = "Replaces risk_per_act for this sex"})
        .value_or(both);
  };
  return {from("risk_from_female"), from("risk_from_male")};
}

void read_time_to_aids(const ParameterReader& in, StagedParameters& parameters) {
  parameters.shape = in.number({.key = "shape",
                                .fallback = 4.0,
                                .range = {0.1, 100},
                                .help = "Shape of the Weibull time from infection to AIDS",
                                .source = staged_source});
  parameters.scale = in.duration({.key = "scale",
                                  .fallback = "5 years",
                                  .range = {1 / days_per_year, 1000},
                                  .help = "Its scale. People with AIDS leave, as AIDS deaths",
                                  .source = staged_source});
  parameters.tried_monthly =
      in.choice({.key = "drawn",
                 .fallback = "once",
                 .help = "once: at infection. monthly: the cumulative probability is each month's "
                         "chance, which makes the time much shorter"},
                {"once", "monthly"}) == "monthly";
}

}  // namespace

ModulePlan read_staged_course(const ModuleInputs& inputs) {
  const ParameterReader hiv = inputs.in.section("hiv");
  const ParameterReader stages = hiv.section("stages");
  const auto length = [&](std::string_view stage, std::string_view help) {
    return stages.section(stage).duration(
        {.key = "duration", .fallback = "0 months", .range = {0, 100}, .help = help});
  };
  StagedParameters parameters{
      .risks = {read_hiv_stage_risks(stages.section("acute"), 0.0276),
                read_hiv_stage_risks(stages.section("chronic"), 0.003),
                read_hiv_stage_risks(stages.section("advanced"), 0.0219)},
      .acute = length("acute", "The acute stage is this first stretch of the infection"),
      .advanced = length("advanced", "The advanced stage is this last stretch before AIDS")};
  read_time_to_aids(hiv.section("time_to_aids"), parameters);
  parameters.art_efficacy =
      stages.number({.key = "art_efficacy",
                     .fallback = 0.96,
                     .range = probability,
                     .help = "Share of the risk per act that ART removes while it is taken"});
  return {.name = "course",
          .make = [parameters] { return std::make_unique<StagedCourse>(parameters); },
          .phase = ModulePlan::Phase::course};
}

}  // namespace epitie
