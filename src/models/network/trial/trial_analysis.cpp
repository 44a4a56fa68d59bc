#include "models/network/trial/trial_analysis.hpp"

#include <algorithm>
#include <numeric>

#include "stats/hazard_ratio.hpp"

namespace epitie {
namespace {

enum Arm : std::size_t { treated_arm, placebo_arm, community_arm, arms };
constexpr std::array<const char*, arms> arm_names{"treated", "placebo", "community"};

/// One arm's follow-up: for each visit from 0, those for whom it was the last, by their result.
class ArmCounts {
 public:
  explicit ArmCounts(const TrialDesign& design)
      : interval_(design.between_visits.years), ends_(2 * (design.visits + 1)) {}
  ArmCounts(const TrialDesign& design, const Run& run, std::size_t arm) : ArmCounts(design) {
    std::copy_n(run.working.end() - static_cast<std::ptrdiff_t>((arms - arm) * ends_.size()),
                ends_.size(), ends_.begin());
  }

  void add(const Participant& participant) {
    ++ends_[2 * participant.last_visit + (participant.infected ? 1 : 0)];
  }
  void add(const ArmCounts& other) {
    for (std::size_t i = 0; i < ends_.size(); ++i) ends_[i] += other.ends_[i];
  }
  const std::vector<double>& numbers() const { return ends_; }
  double infected_at(std::size_t visit) const { return ends_[2 * visit + 1]; }
  double at_risk(std::size_t visit) const {
    return std::accumulate(ends_.begin() + static_cast<std::ptrdiff_t>(2 * visit), ends_.end(),
                           0.0);
  }
  double infections() const {
    double total = 0;
    for (std::size_t visit = 1; 2 * visit < ends_.size(); ++visit) total += infected_at(visit);
    return total;
  }
  /// An infection counts as halfway between its last negative test and its first positive one.
  double person_years() const {
    double visits = -infections() / 2;
    for (std::size_t visit = 1; 2 * visit < ends_.size(); ++visit) {
      visits += static_cast<double>(visit) * (ends_[2 * visit] + infected_at(visit));
    }
    return visits * interval_;
  }
  double incidence() const { return infections() / person_years(); }

  KaplanMeier curve() const {
    std::vector<Spell> spells;
    for (std::size_t visit = 1; 2 * visit < ends_.size(); ++visit) {
      for (const std::size_t result : {0, 1}) {
        spells.insert(spells.end(), static_cast<std::size_t>(ends_[2 * visit + result]),
                      Spell{static_cast<double>(visit) * interval_, result == 1});
      }
    }
    return KaplanMeier(std::move(spells));
  }

 private:
  double interval_;
  std::vector<double> ends_;
};

struct Effect {
  const char* name;
  Arm arm, reference;
};
constexpr std::array<Effect, 3> trial_effects{{{"direct_effect", treated_arm, placebo_arm},
                                               {"indirect_effect", placebo_arm, community_arm},
                                               {"total_effect", treated_arm, community_arm}}};

Table participant_records(const TrialDesign& design, const std::vector<Participant>& trial,
                          const std::vector<Participant>& control, double start_year) {
  Table table({"id", "arm", "recruited", "age", "time", "infected", "end_reason", "visits",
               "visits_with_drug"});
  for (const std::vector<Participant>* list : {&trial, &control}) {
    for (const Participant& each : *list) {
      const Arm arm = list == &control ? community_arm : each.treated ? treated_arm : placebo_arm;
      const auto visits = static_cast<double>(each.last_visit);
      table.add_row({static_cast<double>(each.id), arm_names[arm], start_year + each.recruited,
                     each.age, visits * design.between_visits.years, each.infected ? 1.0 : 0.0,
                     std::string(each.end_reason), visits,
                     arm == treated_arm ? static_cast<double>(each.visits_with_drug) : missing});
    }
  }
  return table;
}

/// The Monte Carlo error of a pooled estimate, from each trial's linearised share in it.
void add_estimate(Table& table, const std::string& name, double estimate,
                  const std::vector<double>& influences) {
  const auto count = static_cast<double>(influences.size());
  const double se =
      std::sqrt(std::inner_product(influences.begin(), influences.end(), influences.begin(), 0.0) *
                count / (count - 1));
  const auto defined = [](double value) { return std::isfinite(value) ? value : missing; };
  const double error = count > 1 ? defined(se) : missing;
  table.add_row(
      {name, defined(estimate), error, estimate - z_975 * error, estimate + z_975 * error});
}

}  // namespace

std::vector<Outcome> trial_outcomes() {
  return {{"incidence_treated", Scale::per_person_year, "Incidence in the treated arm", true},
          {"incidence_placebo", Scale::per_person_year, "Incidence in the placebo arm", true},
          {"incidence_community", Scale::per_person_year,
           "Incidence in the same trial with an inert intervention", true},
          {"direct_effect", Scale::share, "1 - treated / placebo incidence", true},
          {"indirect_effect", Scale::share, "1 - placebo / community incidence", true},
          {"total_effect", Scale::share, "1 - treated / community incidence", true},
          {"hazard_ratio", Scale::plain, "Cox estimate, treated against placebo"},
          {"hazard_ratio_low", Scale::plain, "Its lower 95% limit"},
          {"hazard_ratio_high", Scale::plain, "Its upper 95% limit"},
          {"p_value", Scale::plain, "Of the log-rank test"},
          {"participants", Scale::count, "People recruited"},
          {"adherence", Scale::share, "Visits of the treated arm with drug"},
          {"significant", Scale::share, "The log-rank test rejects; its mean is the power"}};
}

void analyse_trial(const TrialDesign& design, const std::vector<Participant>& trial,
                   const std::vector<Participant>& control, double start_year, Run& run) {
  std::vector<ArmCounts> counts(arms, ArmCounts(design));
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
  for (const ArmCounts& arm : counts) {
    run.outcomes.push_back(arm.incidence());
    run.working.insert(run.working.end(), arm.numbers().begin(), arm.numbers().end());
  }
  for (const Effect& effect : trial_effects) {
    const double reference = counts[effect.reference].incidence();
    run.outcomes.push_back(reference > 0 ? 1 - counts[effect.arm].incidence() / reference
                                         : missing);
  }
  run.outcomes.insert(run.outcomes.end(), {ratio.estimate, ratio.low, ratio.high, p_value,
                                           static_cast<double>(trial.size()), with_drug / visits,
                                           p_value < design.significance ? 1.0 : 0.0});
  if (std::isnan(ratio.estimate)) {
    run.warnings.emplace_back(
        "a trial had an arm with no infections, so its hazard ratio is empty; effects.csv pools "
        "all trials");
  }
  if (design.records)
    run.details["participants"] = participant_records(design, trial, control, start_year);
}

void conclude_trials(const TrialDesign& design, std::span<const Run> runs, Results& results) {
  Table& effects = results.tables["effects"] = Table({"measure", "estimate", "se", "low", "high"});
  Table& survival = results.tables["survival"] =
      Table({"arm", "time", "at_risk", "events", "survival", "low", "high"});
  std::vector<ArmCounts> pooled(arms, ArmCounts(design));
  std::array<std::vector<double>, arms> influences;  // on each arm's incidence
  for (std::size_t arm = 0; arm < arms; ++arm) {
    for (const Run& run : runs) pooled[arm].add(ArmCounts(design, run, arm));
    for (const Run& run : runs) {
      const ArmCounts own(design, run, arm);
      influences[arm].push_back((own.infections() - pooled[arm].incidence() * own.person_years()) /
                                pooled[arm].person_years());
    }
    add_estimate(effects, std::string("incidence_") + arm_names[arm], pooled[arm].incidence(),
                 influences[arm]);
    survival.add_row({arm_names[arm], 0.0, pooled[arm].at_risk(0), 0.0, 1.0, 1.0, 1.0});
    const KaplanMeier curve = pooled[arm].curve();
    for (const SurvivalStep& step : curve.steps()) {
      survival.add_row({arm_names[arm], step.time, step.at_risk, step.events, step.survival,
                        step.low, step.high});
    }
  }
  std::vector<double> shares(runs.size());
  for (const Effect& effect : trial_effects) {
    const double reference = pooled[effect.reference].incidence();
    const double ratio = pooled[effect.arm].incidence() / reference;
    for (std::size_t i = 0; i < runs.size(); ++i) {
      shares[i] = (influences[effect.arm][i] - ratio * influences[effect.reference][i]) / reference;
    }
    add_estimate(effects, effect.name, 1 - ratio, shares);
  }
  const auto count = static_cast<double>(runs.size());
  double power = 0;
  for (const Run& run : runs) power += run.outcomes.back();
  power /= count;
  for (std::size_t i = 0; i < runs.size(); ++i)
    shares[i] = (runs[i].outcomes.back() - power) / count;
  add_estimate(effects, "power", power, shares);
  results.facts["print"] = "effects";
}

}  // namespace epitie
