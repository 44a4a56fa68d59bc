#include "simulator/trial/trial_design.hpp"

#include "simulator/trial/find_varying.hpp"

namespace epitie {
namespace {

constexpr std::string_view trial_source = "Jenness 2015, chapter 3";

void read_participants(const ParameterReader& in, const Population& population,
                       TrialDesign& trial) {
  trial.eligible = population.vocabulary.group(
      in, "eligible",
      in.text(
          {.key = "eligible",
           .fallback = trial.of_prep ? "female 18-35" : "male 18-35",
           .help =
               "The group recruited from, if uninfected (and, for circumcision, uncircumcised men)",
           .source = trial_source}));
  const Group present{trial.of_prep ? 0U : 0xffU, trial.of_prep ? 0U : 1U, population.entry_age,
                      population.exit_age};
  in.require(trial.eligible.overlaps(present), "eligible",
             fmt::format("leaves nobody eligible: people are aged from {:g} to {:g}{}",
                         population.entry_age, population.exit_age,
                         trial.of_prep ? "" : ", and only men are circumcised"));
  trial.coverage = in.number({.key = "coverage",
                              .fallback = 0.2,
                              .range = {0, 1, true},
                              .help = "Recruits, as a share of those eligible at the start",
                              .source = trial_source,
                              .primary = true});
  trial.treated_share = in.number({.key = "treated_share",
                                   .fallback = 0.5,
                                   .range = {0, 1, true, true},
                                   .help = "Share randomised to the intervention",
                                   .source = trial_source});
}

void read_timetable(const ParameterReader& in, TrialDesign& trial) {
  trial.recruitment = in.duration({.key = "recruitment",
                                   .fallback = "2 years",
                                   .range = {0, 100},
                                   .help = "Time over which people are recruited",
                                   .source = trial_source});
  trial.between_visits = in.duration({.key = "visit_interval",
                                      .fallback = "1 month",
                                      .range = {1 / days_per_year, 100},
                                      .help = "Time between HIV tests",
                                      .source = trial_source});
  const Duration follow_up =
      in.duration({.key = "follow_up",
                   .fallback = "36 months",
                   .range = {0, 100, true},
                   .help = "Longest follow-up; it ends at the last visit within it",
                   .source = trial_source});
  trial.visits = static_cast<std::size_t>(follow_up.years / trial.between_visits.years + 1e-9);
  in.require(trial.visits > 0, "follow_up", "should be at least trial.visit_interval");
}

void read_dosing(const ParameterReader& in, const VaryingReader& varying, TrialDesign& trial) {
  trial.full_adherers = in.number({.key = "full_adherers",
                                   .fallback = 0.0,
                                   .range = probability,
                                   .help = "Share of participants who never miss a dose"});
  trial.adherence = varying.read(
      in, {.key = "adherence",
           .fallback = 1.0,
           .range = {trial.full_adherers, 1},
           .help = "Share of the treated arm with drug at a visit, or who are circumcised",
           .source = trial_source,
           .primary = true});
  trial.dose_period =
      in.duration({.key = "dose_period",
                   .fallback = "7 days",
                   .range = positive,
                   .help = "Other participants are on or off the drug for a whole period",
                   .source = trial_source});
}

}  // namespace

TrialDesign read_trial_design(const ParameterReader& top, Plan& plan) {
  const ParameterReader in = top.section("trial");
  const VaryingReader varying{plan.population->vocabulary, plan.values, plan.start_year};
  TrialDesign trial;
  trial.of_prep =
      in.choice({.key = "intervention",
                 .fallback = "prep",
                 .help = "What is on trial; it works by prep.efficacy or circumcision.efficacy"},
                {"prep", "circumcision"}) == "prep";
  in.require(trial.of_prep || !top.has("infection"), "intervention",
             "needs HIV: circumcision has no effect on [infection], which takes its place");
  trial.efficacy = find_varying(plan.values, "prep.efficacy");
  read_participants(in, *plan.population, trial);
  read_timetable(in, trial);
  read_dosing(in, varying, trial);
  trial.loss_rate = varying.read(in,
                                 {.key = "loss_rate",
                                  .fallback = "0.00012 / week",
                                  .range = non_negative,
                                  .help = "Rate of loss to follow-up, as it is at recruitment",
                                  .source = trial_source},
                                 Dimension::per_time);
  trial.significance = in.number({.key = "significance",
                                  .fallback = 0.05,
                                  .range = {0, 1, true, true},
                                  .help = "Level of the two-sided log-rank test"});
  trial.burn_in_runs =
      in.whole({.key = "burn_in_runs",
                .fallback = 100,
                .range = {1, 100'000},
                .help = "Runs of `years`; the median one by incidence starts every trial",
                .source = trial_source});
  trial.records = in.flag({.key = "records", .fallback = false, .help = "Write participants.csv"});
  if (plan.purpose == Plan::Purpose::epidemic) {
    plan.horizon = static_cast<double>(plan.steps_before(plan.years)) * plan.step.years +
                   trial.length() + 1e-6;
  }
  return trial;
}

}  // namespace epitie
