#include "simulator/trial/trial_analysis.hpp"

#include "simulator/trial/arm_counts.hpp"
#include "stats/hazard_ratio.hpp"

namespace epitie {
namespace {

Table participant_records(const TrialDesign& design, const std::vector<Participant>& trial,
                          const std::vector<Participant>& control, double start_year) {
  Table table({"id", "arm", "recruited", "age", "time", "infected", "end_reason", "visits",
               "visits_with_drug"});
  for (const std::vector<Participant>* list : {&trial, &control}) {
    for (const Participant& each : *list) {
      const TrialArm arm = list == &control ? community_arm
                           : each.treated   ? treated_arm
                                            : placebo_arm;
      const auto visits = static_cast<double>(each.last_visit);
      table.add_row({static_cast<double>(each.id), trial_arm_names[arm],
                     start_year + each.recruited, each.age, visits * design.between_visits.years,
                     each.infected ? 1.0 : 0.0, std::string(each.end_reason), visits,
                     arm == treated_arm ? static_cast<double>(each.visits_with_drug) : missing});
    }
  }
  return table;
}

}  // namespace

std::vector<Outcome> trial_outcomes() {
  return {{"incidence_treated", Scale::per_person_year, "Incidence in the treated arm"},
          {"incidence_placebo", Scale::per_person_year, "Incidence in the placebo arm"},
          {"incidence_community", Scale::per_person_year,
           "Incidence in the same trial with an inert intervention", true},
          {"direct_effect", Scale::share, "1 - treated / placebo incidence", true},
          {"indirect_effect", Scale::share, "1 - placebo / community incidence", true},
          {"total_effect", Scale::share, "1 - treated / community incidence", true},
          {"hazard_ratio", Scale::plain, "Cox estimate, treated against placebo"},
          {"hazard_ratio_low", Scale::plain, "Its lower 95% limit"},
          {"hazard_ratio_high", Scale::plain, "Its upper 95% limit"},
          {"p_value", Scale::plain, "Of the log-rank test"},
          {"participants", Scale::count, "People recruited", true},
          {"adherence", Scale::share, "Visits of the treated arm with drug"},
          {"significant", Scale::share, "The log-rank test rejects; its mean is the power"}};
}

void analyse_trial(const TrialDesign& design, const std::vector<Participant>& trial,
                   const std::vector<Participant>& control, double start_year, Run& run) {
  std::vector<ArmCounts> counts(trial_arms, ArmCounts(design));
  double visits = 0;
  double with_drug = 0;
  for (const Participant& participant : trial) {
    counts[participant.treated ? treated_arm : placebo_arm].add(participant);
    visits += participant.treated ? static_cast<double>(participant.last_visit) : 0;
    with_drug += static_cast<double>(participant.visits_with_drug);
  }
  for (const Participant& participant : control) counts[community_arm].add(participant);

  std::vector<RiskSet> times;
  for (std::size_t visit = 1; visit <= design.visits; ++visit) {
    times.push_back({counts[treated_arm].at_risk(visit), counts[treated_arm].infected_at(visit),
                     counts[placebo_arm].at_risk(visit), counts[placebo_arm].infected_at(visit)});
  }
  const Interval ratio = hazard_ratio(times);
  const double p_value = log_rank_p(times);
  const double significant = p_value < design.significance ? 1 : 0;
  run.workings.add(trial_facts, {design.between_visits.years, significant});
  for (std::size_t arm = 0; arm < trial_arms; ++arm) {
    run.outcomes.push_back(counts[arm].incidence());
    counts[arm].keep_in(run, arm);
  }
  for (const TrialEffect& effect : trial_effects) {
    const double reference = counts[effect.reference].incidence();
    run.outcomes.push_back(reference > 0 ? 1 - counts[effect.arm].incidence() / reference
                                         : missing);
  }
  run.outcomes.insert(run.outcomes.end(),
                      {ratio.estimate, ratio.low, ratio.high, p_value,
                       static_cast<double>(trial.size()), with_drug / visits, significant});
  if (std::isnan(ratio.estimate)) {
    run.warnings.emplace_back(
        "a trial had an arm with no infections, so its hazard ratio is empty; effects.csv pools "
        "all trials");
  }
  if (design.records)
    run.details["participants"] = participant_records(design, trial, control, start_year);
}

}  // namespace epitie
