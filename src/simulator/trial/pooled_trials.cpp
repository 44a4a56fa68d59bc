#include <boost/math/distributions/students_t.hpp>
#include <numeric>

#include "simulator/trial/arm_counts.hpp"
#include "simulator/trial/trial_analysis.hpp"

namespace epitie {
namespace {

/// An estimate from all trials, and each trial's linearised share in its error.
struct Pooled {
  double estimate = 0;
  std::vector<double> influences;
};

Pooled pooled_incidence(const std::vector<ArmCounts>& trials) {
  double infections = 0;
  double years = 0;
  for (const ArmCounts& trial : trials) {
    infections += trial.infections();
    years += trial.person_years();
  }
  Pooled pooled{infections / years};
  for (const ArmCounts& trial : trials) {
    pooled.influences.push_back((trial.infections() - pooled.estimate * trial.person_years()) /
                                years);
  }
  return pooled;
}

Pooled pooled_effect(const Pooled& arm, const Pooled& reference) {
  const double ratio = arm.estimate / reference.estimate;
  Pooled effect{1 - ratio};
  for (std::size_t i = 0; i < arm.influences.size(); ++i) {
    effect.influences.push_back((arm.influences[i] - ratio * reference.influences[i]) /
                                reference.estimate);
  }
  return effect;
}

/// With Student's interval, as the error is itself estimated from the trials.
Interval monte_carlo_interval(const Pooled& pooled) {
  if (!std::isfinite(pooled.estimate)) return {};
  const std::vector<double>& influences = pooled.influences;
  const auto count = static_cast<double>(influences.size());
  if (count < 2) return {pooled.estimate};
  const double se =
      std::sqrt(std::inner_product(influences.begin(), influences.end(), influences.begin(), 0.0) *
                count / (count - 1));
  const double margin = quantile(boost::math::students_t(count - 1), 0.975) * se;
  return {pooled.estimate, se, pooled.estimate - margin, pooled.estimate + margin};
}

/// With Wilson's (1927) interval, which stays within 0 to 1 and has a width when all trials agree.
Interval power_of(std::span<const Run> runs) {
  const auto count = static_cast<double>(runs.size());
  double rejections = 0;
  for (const Run& run : runs) rejections += run.workings.at(trial_facts).significant;
  const auto lower_limit = [&](double successes) {
    const double root = std::sqrt(z_975 * z_975 + 4 * successes * (1 - successes / count));
    return 2 * successes * successes / count / (2 * successes + z_975 * (z_975 + root));
  };
  const double power = rejections / count;
  return {power, count > 1 ? std::sqrt(power * (1 - power) / (count - 1)) : missing,
          lower_limit(rejections), 1 - lower_limit(count - rejections)};
}

void add_survival(Table& table, const char* arm, const std::vector<ArmCounts>& trials) {
  double recruits = 0;
  std::vector<Spell> spells;
  for (const ArmCounts& trial : trials) {
    recruits += trial.at_risk(0);
    trial.append_to(spells);
  }
  table.add_row({arm, 0.0, recruits, 0.0, 1.0, 1.0, 1.0});
  const KaplanMeier curve(std::move(spells));
  for (const SurvivalStep& step : curve.steps()) {
    table.add_row({arm, step.time, step.at_risk, step.events, step.survival, step.low, step.high});
  }
}

}  // namespace

void conclude_trials(std::span<const Run> runs, Results& results) {
  Table& effects = results.tables["effects"] = Table({"measure", "estimate", "se", "low", "high"});
  Table& survival = results.tables["survival"] =
      Table({"arm", "time", "at_risk", "events", "survival", "low", "high"});
  const auto add = [&](const std::string& measure, const Interval& found) {
    effects.add_row({measure, found.estimate, found.se, found.low, found.high});
  };
  std::array<Pooled, trial_arms> incidences;
  for (std::size_t arm = 0; arm < trial_arms; ++arm) {
    std::vector<ArmCounts> trials;
    for (const Run& run : runs) trials.emplace_back(run, arm);
    incidences[arm] = pooled_incidence(trials);
    add(std::string("incidence_") + trial_arm_names[arm], monte_carlo_interval(incidences[arm]));
    add_survival(survival, trial_arm_names[arm], trials);
  }
  for (const TrialEffect& effect : trial_effects) {
    add(effect.name,
        monte_carlo_interval(pooled_effect(incidences[effect.arm], incidences[effect.reference])));
  }
  add("power", power_of(runs));
  results.facts["print"] = "effects";
}

}  // namespace epitie
