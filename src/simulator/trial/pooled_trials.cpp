#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <numeric>

#include "core/run_sampling.hpp"
#include "simulator/trial/arm_counts.hpp"
#include "simulator/trial/trial_analysis.hpp"
#include "stats/uncertainty.hpp"

namespace epitie {
namespace {

/// The trials that share their sampled inputs; or else each trial alone.
using TrialBlocks = std::vector<std::span<const Run>>;

/// An estimate from all trials, and each block's linearised share in its error.
struct Pooled {
  double estimate = 0;
  std::vector<double> influences;
};

/// The sum of one quantity over the sum of another, which `parts_of` gives for a trial.
template <typename PartsOf>
Pooled pooled_ratio(const TrialBlocks& blocks, PartsOf parts_of) {
  std::vector<double> tops(blocks.size());
  std::vector<double> bottoms(blocks.size());
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    for (const Run& run : blocks[i]) {
      const auto [top, bottom] = parts_of(run);
      tops[i] += top;
      bottoms[i] += bottom;
    }
  }
  const double divisor = std::accumulate(bottoms.begin(), bottoms.end(), 0.0);
  Pooled pooled{std::accumulate(tops.begin(), tops.end(), 0.0) / divisor};
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    pooled.influences.push_back((tops[i] - pooled.estimate * bottoms[i]) / divisor);
  }
  return pooled;
}

Pooled pooled_incidence(const TrialBlocks& blocks, std::size_t arm) {
  return pooled_ratio(blocks, [&](const Run& run) {
    const ArmCounts trial(run, arm);
    return std::pair(trial.infections(), trial.person_years());
  });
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
/// Trials in blocks count as the number of independent ones that would be as precise.
Interval power_of(const TrialBlocks& blocks, std::size_t trials) {
  const Pooled pooled = pooled_ratio(blocks, [](const Run& run) {
    return std::pair(run.workings.at(trial_facts).significant, 1.0);
  });
  const double power = pooled.estimate;
  const double se = monte_carlo_interval(pooled).se;
  const auto fewest = static_cast<double>(blocks.size());
  const double count =
      se > 0 ? std::clamp(power * (1 - power) / (se * se), fewest, static_cast<double>(trials))
             : fewest;
  const auto lower_limit = [&](double successes) {
    const double root = std::sqrt(z_975 * z_975 + 4 * successes * (1 - successes / count));
    return 2 * successes * successes / count / (2 * successes + z_975 * (z_975 + root));
  };
  return {power, se, lower_limit(power * count), 1 - lower_limit((1 - power) * count)};
}

/// Greenwood's limits take people to be independent, which those who share sampled inputs are not.
/// These come from each block's share in the error of the log survival.
void allow_for_blocks(std::vector<SurvivalStep>& steps, const TrialBlocks& blocks,
                      std::size_t arm) {
  std::vector<double> squares(steps.size());
  for (const std::span<const Run> block : blocks) {
    std::vector<Spell> spells;
    for (const Run& run : block) ArmCounts(run, arm).append_to(spells);
    std::sort(spells.begin(), spells.end(),
              [](const Spell& a, const Spell& b) { return a.time < b.time; });
    double influence = 0;
    auto next = spells.begin();
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const SurvivalStep& step = steps[i];
      while (next != spells.end() && next->time < step.time) ++next;
      double excess = -step.events / step.at_risk * static_cast<double>(spells.end() - next);
      for (; next != spells.end() && next->time == step.time; ++next) excess += next->event ? 1 : 0;
      influence += excess / (step.at_risk - step.events);
      squares[i] += influence * influence;
    }
  }
  const auto count = static_cast<double>(blocks.size());
  const double t = count > 1 ? quantile(boost::math::students_t(count - 1), 0.975) : missing;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const double factor = std::exp(t * std::sqrt(squares[i] * count / (count - 1)));
    steps[i].low = steps[i].survival / factor;
    steps[i].high = std::min(steps[i].survival * factor, 1.0);
  }
}

void add_survival(Table& table, std::size_t arm, std::span<const Run> runs,
                  const TrialBlocks& blocks) {
  double recruits = 0;
  std::vector<Spell> spells;
  for (const Run& run : runs) {
    const ArmCounts trial(run, arm);
    recruits += trial.at_risk(0);
    trial.append_to(spells);
  }
  const char* name = trial_arm_names[arm];
  table.add_row({name, 0.0, recruits, 0.0, 1.0, 1.0, 1.0});
  std::vector<SurvivalStep> steps = KaplanMeier(std::move(spells)).steps();
  if (!runs.empty() && runs[0].workings.size(run_sampling) > 0)
    allow_for_blocks(steps, blocks, arm);
  for (const SurvivalStep& step : steps) {
    table.add_row({name, step.time, step.at_risk, step.events, step.survival, step.low, step.high});
  }
}

/// Adds each row's uncertainty interval, if the trials are of sampled inputs.
void add_trial_uncertainty(Table& effects, std::span<const Run> runs) {
  std::array<std::vector<double>, trial_arms> incidences;
  std::vector<double> significant;
  std::size_t replicates = 0;
  for (const Run& run : runs) {
    if (run.workings.size(run_sampling) == 0 || run.workings.at(run_sampling).replicates == 0)
      continue;
    replicates = static_cast<std::size_t>(run.workings.at(run_sampling).replicates);
    for (std::size_t arm = 0; arm < trial_arms; ++arm) {
      incidences[arm].push_back(ArmCounts(run, arm).incidence());
    }
    significant.push_back(run.workings.at(trial_facts).significant);
  }
  if (replicates == 0) return;
  const SampledRuns sampling(replicates);
  Table more({"uncertainty_low", "uncertainty_high", "noise_share"});
  const auto add = [&](const UncertaintyInterval& found) {
    more.add_row({found.low, found.high, found.noise_share});
  };
  for (const std::vector<double>& arm : incidences) add(sampling.of_mean(arm));
  for (const TrialEffect& effect : trial_effects) {
    const UncertaintyInterval ratio =
        sampling.of_ratio(incidences[effect.arm], incidences[effect.reference]);
    add({1 - ratio.high, 1 - std::max(ratio.low, 0.0), ratio.noise_share});
  }
  add(sampling.of_mean(significant));
  effects.columns.insert(effects.columns.end(), more.columns.begin(), more.columns.end());
}

}  // namespace

void conclude_trials(std::span<const Run> runs, Results& results) {
  Table& effects = results.tables["effects"] = Table({"measure", "estimate", "se", "low", "high"});
  Table& survival = results.tables["survival"] =
      Table({"arm", "time", "at_risk", "events", "survival", "low", "high"});
  const auto add = [&](const std::string& measure, const Interval& found) {
    effects.add_row({measure, found.estimate, found.se, found.low, found.high});
  };
  const TrialBlocks blocks = independent_blocks(runs);
  std::array<Pooled, trial_arms> incidences;
  for (std::size_t arm = 0; arm < trial_arms; ++arm) {
    incidences[arm] = pooled_incidence(blocks, arm);
    add(std::string("incidence_") + trial_arm_names[arm], monte_carlo_interval(incidences[arm]));
    add_survival(survival, arm, runs, blocks);
  }
  for (const TrialEffect& effect : trial_effects) {
    add(effect.name,
        monte_carlo_interval(pooled_effect(incidences[effect.arm], incidences[effect.reference])));
  }
  add("power", power_of(blocks, runs.size()));
  add_trial_uncertainty(effects, runs);
  results.facts["print"] = "effects";
  results.facts["effects_note"] =
      "The low and high limits are a 95% confidence interval of Monte Carlo error, given the one "
      "community that a scenario's trials start from. Another seed gives another community.";
}

}  // namespace epitie
