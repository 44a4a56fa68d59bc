#include "models/simulator/notices/label_checks.hpp"

#include <cmath>

#include "core/text.hpp"
#include "models/simulator/about.hpp"
#include "models/simulator/time_reader.hpp"

namespace epitie {
namespace {

/// A band such as "15+" is taken as met if people live to this age.
constexpr double old_age = 80;

bool outlasts_band(const Plan& plan, double width) {
  return plan.population->turnover == Population::Turnover::closed && plan.horizon >= width;
}

/// What is wrong with a group's label; empty if it is true.
std::string shortfall_of(const Group& group, const Plan& plan) {
  const Population& population = *plan.population;
  const AgeSpan all = population.ages_within({group.mask, group.levels}, plan.horizon);
  if (all.empty()) return "has nobody, as that sex is not simulated";
  const AgeSpan ages = population.ages_within(group, plan.horizon);
  if (ages.empty()) return "has nobody, as people are aged " + spell_ages(all);
  if (std::isinf(group.age_from)) return "";
  const double below = std::isinf(group.age_below) ? old_age : group.age_below;
  if (ages.from > group.age_from || ages.below < below) return "has only ages " + spell_ages(ages);
  return "";
}

void check_outcome_groups(const ParameterReader& in, const Plan& plan) {
  const Value* labels = plan.scenario.find("outcomes.groups");
  if (labels == nullptr || !labels->list()) return;
  std::vector<std::string> shortfalls;
  std::vector<std::string> outgrown;
  for (const Value& label : *labels->list()) {
    const Group group = plan.population->vocabulary.group(in, "groups", *label.text());
    if (const std::string problem = shortfall_of(group, plan); !problem.empty()) {
      shortfalls.push_back(label.to_toml() + " " + problem);
    } else if (outlasts_band(plan, group.age_below - group.age_from)) {
      outgrown.push_back(label.to_toml());
    }
  }
  if (!shortfalls.empty()) {
    in.warn("groups", fmt::format("promises more than is simulated: {}. Relabel the groups, or "
                                  "change population.entry_age, exit_age, ages or male_share",
                                  join(shortfalls, "; ")));
  }
  if (!outgrown.empty()) {
    in.warn("groups", fmt::format("goes by age at the start, as a closed population does not age; "
                                  "by the end everyone would have outgrown {}. For ages at the "
                                  "time, change population.turnover",
                                  join(outgrown)));
  }
}

void check_outcome_tables(const ParameterReader& in, const Plan& plan) {
  const Value* bands = plan.scenario.find("outcomes.age_bands");
  if (bands != nullptr && outlasts_band(plan, bands->number().value_or(infinity))) {
    in.warn("age_bands",
            "goes by age at the start, as a closed population does not age; for ages at the end, "
            "change population.turnover");
  }
  const Value* partners = plan.scenario.find("outcomes.partners");
  if (partners != nullptr && *partners == Value(true) && plan.horizon < 1 - 1e-9) {
    in.warn("partners", "has no whole year in which to count partners per year; raise `years`");
  }
}

void check_data_years(const ParameterReader& in, const Plan& plan) {
  // The built-in tables have a value for every fifth year.
  constexpr double grace = 5;
  const auto [first, end] = plan.population->life_table.years();
  const double last = plan.start_year + plan.horizon;
  if (plan.start_year >= first - grace && last <= end + grace) return;
  in.warn(in.has("life_table") ? "life_table" : "country",
          fmt::format("has death rates from {:g}{}, but the run is from {:g} to {:g}, so the "
                      "nearest years' are used. Change the run's years, or choose one year's rates "
                      "with population.mortality_year",
                      first, std::isinf(end) ? "" : fmt::format(" to {:g}", end), plan.start_year,
                      last));
}

}  // namespace

void check_labels(const ParameterReader& in, const Plan& plan, const TrialDesign* trial) {
  if (in.cataloguing()) return;
  check_periods(in, plan);
  if (plan.population->turnover != Population::Turnover::closed) {
    check_data_years(in.section("population"), plan);
  }
  if (plan.purpose == Plan::Purpose::diagnosis) return;
  check_outcome_groups(in.section("outcomes"), plan);
  check_outcome_tables(in.section("outcomes"), plan);
  if (trial == nullptr) return;
  if (const std::string problem = shortfall_of(trial->eligible, plan); !problem.empty()) {
    in.warn("trial.eligible", problem + "; relabel it, or change the population's ages");
  }
}

}  // namespace epitie
