#include "models/simulator/assembly.hpp"

#include <algorithm>

#include "models/simulator/aids_exits.hpp"
#include "models/simulator/notices/notices.hpp"
#include "models/simulator/time_reader.hpp"
#include "simulator/coinfections/plans.hpp"
#include "simulator/demography/inheritance.hpp"
#include "simulator/demography/turnover.hpp"
#include "simulator/engine/contacts/contacts.hpp"
#include "simulator/engine/run/memory.hpp"
#include "simulator/hiv/cd4_course.hpp"
#include "simulator/hiv/courses.hpp"
#include "simulator/hiv/seeding.hpp"
#include "simulator/hiv/transmission.hpp"
#include "simulator/outcomes/age_profile.hpp"
#include "simulator/outcomes/care_measures.hpp"
#include "simulator/outcomes/coinfection_outcomes.hpp"
#include "simulator/outcomes/costs.hpp"
#include "simulator/outcomes/diagnosis.hpp"
#include "simulator/outcomes/exports.hpp"
#include "simulator/outcomes/group_outcomes.hpp"
#include "simulator/outcomes/partner_counts.hpp"
#include "simulator/partnerships/commercial_sex.hpp"
#include "simulator/partnerships/partner_choice.hpp"
#include "simulator/partnerships/quota/quota.hpp"
#include "simulator/programmes/art_coverage.hpp"
#include "simulator/programmes/cascade.hpp"
#include "simulator/programmes/circumcision.hpp"
#include "simulator/programmes/prep.hpp"

namespace epitie {
namespace {

ModulePlan read_hiv_course(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("hiv");
  const bool staged =
      in.has("course") &&
      in.choice({.key = "course",
                 .fallback = "cd4",
                 .help = "cd4: a CD4 count and a viral load. stages: hiv.stages, each with a risk "
                         "per act, and hiv.time_to_aids"},
                {"cd4", "stages"}) == "stages";
  if (in.cataloguing()) read_staged_course(inputs);
  return staged ? read_staged_course(inputs) : read_cd4_course(inputs);
}

std::vector<ModulePlan> read_hiv_modules(const ModuleInputs& inputs) {
  return {read_hiv_course(inputs),
          read_circumcision(inputs),
          transmission_plan(read_circumcision_efficacy(inputs.in)),
          read_adult_circumcision(inputs),
          read_prep(inputs, PrepProduct::oral),
          read_prep(inputs, PrepProduct::long_acting),
          read_art_coverage(inputs),
          read_cascade(inputs),
          care_measures_plan(),
          read_costs(inputs)};
}

std::vector<ModulePlan> read_infection_modules(const ModuleInputs& inputs,
                                               const Seeding& hiv_seeding, const Plan& plan) {
  const ParameterReader& in = inputs.in;
  std::vector<ModulePlan> modules = read_hiv_modules(inputs);
  modules.push_back(read_seeding_by_age(inputs, hiv_seeding));
  if (!in.has("infection")) return modules;
  return {read_simple_infection(inputs), transmission_plan(0),
          seeding_plan(read_seeding(in.section("infection"), inputs.varying, plan.years))};
}

void append(std::vector<ModulePlan>& modules, const std::vector<ModulePlan>& more) {
  modules.insert(modules.end(), more.begin(), more.end());
}

/// Leaves the network alone: no infection, and by default no turnover.
void keep_network_only(bool turnover, Plan& plan) {
  std::erase_if(plan.modules, [&](const ModulePlan& module) {
    return module.phase != ModulePlan::Phase::ties &&
           !(turnover && module.phase == ModulePlan::Phase::people);
  });
  if (!turnover) {
    auto closed = std::make_shared<Population>(*plan.population);
    closed->turnover = Population::Turnover::closed;
    plan.population = closed;
    for (LayerSpec& layer : plan.network.layers) layer.exit_rate = {};
  }
  plan.modules.push_back(diagnosis_plan(plan));
  plan.warnings.clear();
}

}  // namespace

Plan read_plan(const ParameterReader& in, Plan::Purpose purpose,
               const std::vector<ModuleReader>& extra) {
  Plan plan{.purpose = purpose, .scenario = in.scenario()};
  read_time(in, plan);
  plan.population = std::make_shared<const Population>(
      read_population(in.section("population"), plan.values, plan.start_year));
  const VaryingReader varying{plan.population->vocabulary, plan.values, plan.start_year};
  const Seeding seeding = read_seeding(in.section("hiv"), varying, plan.years);

  plan.network_vocabulary = plan.population->vocabulary;
  const std::size_t status = add_known_status(plan.network_vocabulary);
  plan.network = read_network(
      in.section("network"), *plan.population, plan.network_vocabulary, plan.values,
      plan.start_year,
      in.has("infection")
          ? Rate{}
          : aids_exit_rate(*plan.population, plan.values, plan.values[seeding.prevalence]));
  const ModuleInputs inputs{in, plan.population, plan.network, varying};
  plan.acts = read_acts(inputs);

  plan.modules.push_back(turnover_plan(plan.population, read_inheritance(inputs).attributes));
  append(plan.modules, read_quota_layers(inputs, plan.step));
  append(plan.modules, contact_plans(plan.network));
  append(plan.modules, read_infection_modules(inputs, seeding, plan));
  const CoinfectionSpecs coinfections = read_coinfections(inputs, plan.step);
  append(plan.modules, read_coinfection_modules(inputs, coinfections));
  plan.modules.push_back(read_commercial_sex(inputs, coinfections));
  plan.modules.push_back(read_partner_choice(inputs, status, plan.network));
  plan.modules.push_back(read_group_outcomes(inputs));
  plan.modules.push_back(read_coinfection_outcomes(inputs, coinfections));
  plan.modules.push_back(read_age_profile(inputs, coinfections));
  plan.modules.push_back(read_partner_counts(inputs));
  for (const ModuleReader& read : extra) plan.modules.push_back(read(inputs));

  const bool turnover =
      in.section("diagnosis")
          .flag({.key = "turnover",
                 .fallback = false,
                 .help = "Whether people enter, age and leave in `epitie diagnose`"});
  if (purpose == Plan::Purpose::diagnosis) keep_network_only(turnover, plan);
  plan.modules.push_back(read_exports(inputs));
  std::ranges::stable_sort(plan.modules, {}, &ModulePlan::phase);
  require_memory(in, plan);
  note_coinfection_keys(in, plan, coinfections);
  return plan;
}

}  // namespace epitie
