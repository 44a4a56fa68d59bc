#include "stats/kaplan_meier.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epitie {
namespace {

/// The time at which `curve` first falls to `level`; the middle of a stretch that lies on it.
double crossing_time(const std::vector<SurvivalStep>& steps, double SurvivalStep::*curve,
                     double level) {
  constexpr double rounding = 1e-9;
  const auto first_at = [&](double height) {
    return std::find_if(steps.begin(), steps.end(),
                        [&](const SurvivalStep& step) { return step.*curve <= height; });
  };
  const auto reaches = first_at(level + rounding);
  const auto passes = first_at(level - rounding);
  if (reaches == steps.end()) return missing;
  return passes == steps.end() ? reaches->time : (reaches->time + passes->time) / 2;
}

}  // namespace

KaplanMeier::KaplanMeier(std::vector<Spell> spells) : spells_(std::move(spells)) {
  std::erase_if(spells_, [](const Spell& s) { return !(s.entry < s.time && s.weight > 0); });
  std::stable_sort(spells_.begin(), spells_.end(),
                   [](const Spell& a, const Spell& b) { return a.time < b.time; });
  by_entry_.resize(spells_.size());
  std::iota(by_entry_.begin(), by_entry_.end(), 0);
  std::stable_sort(by_entry_.begin(), by_entry_.end(), [&](std::size_t a, std::size_t b) {
    return spells_[a].entry < spells_[b].entry;
  });
  count_steps();

  const std::vector<double> variance = running_variance(std::vector<double>(steps_.size(), 1));
  double survival = 1;
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    SurvivalStep& step = steps_[i];
    step.survival = survival *= 1 - step.events / step.at_risk;
    const double log_se = survival > 0 ? std::sqrt(variance[i]) : missing;
    step.se = survival * log_se;
    step.low = survival * std::exp(-z_975 * log_se);
    step.high = survival > 0 ? std::min(1.0, survival * std::exp(z_975 * log_se)) : missing;
  }
}

void KaplanMeier::count_steps() {
  long double at_risk = 0;
  std::size_t entered = 0;
  for (std::size_t left = 0; left < spells_.size();) {
    const double time = spells_[left].time;
    for (; entered < spells_.size() && spells_[by_entry_[entered]].entry < time; ++entered) {
      at_risk += spells_[by_entry_[entered]].weight;
    }
    double events = 0;
    double censored = 0;
    for (; left < spells_.size() && spells_[left].time == time; ++left) {
      (spells_[left].event ? events : censored) += spells_[left].weight;
    }
    // Rounding must not leave a trace of weight in an empty risk set.
    at_risk = left == entered ? 0 : at_risk - events - censored;
    if (events > 0)
      steps_.push_back({time, static_cast<double>(at_risk) + censored + events, events});
  }
}

std::vector<double> KaplanMeier::running_variance(std::span<const double> factors) const {
  if (std::any_of(spells_.begin(), spells_.end(), [](const Spell& s) { return s.weight != 1; })) {
    return jackknife_variance(factors);
  }
  std::vector<double> variance(steps_.size());
  double sum = 0;
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    const SurvivalStep& step = steps_[i];
    const double survivors = step.at_risk - step.events;
    if (survivors > 0) sum += factors[i] * factors[i] * step.events / (step.at_risk * survivors);
    variance[i] = sum;
  }
  return variance;
}

// A spell's influence is its own event's jump less the drift since it entered. Running moments of
// the drift at entry give the sum of squares over those at risk without visiting each.
std::vector<double> KaplanMeier::jackknife_variance(std::span<const double> factors) const {
  std::vector<double> variance(steps_.size());
  std::vector<double> drift_at_entry(spells_.size());
  long double count = 0;
  long double first = 0;
  long double second = 0;
  double finished = 0;
  double drift = 0;
  const auto tally = [&](std::size_t index, double sign) {
    const long double square = sign * spells_[index].weight * spells_[index].weight;
    count += square;
    first += square * drift_at_entry[index];
    second += square * drift_at_entry[index] * drift_at_entry[index];
  };
  const auto leave = [&](std::size_t index, double jump) {
    tally(index, -1);
    const double influence = (spells_[index].event ? jump : 0) - drift + drift_at_entry[index];
    finished += std::pow(spells_[index].weight * influence, 2);
  };
  std::size_t entered = 0;
  std::size_t left = 0;
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    const SurvivalStep& step = steps_[i];
    for (; entered < spells_.size() && spells_[by_entry_[entered]].entry < step.time; ++entered) {
      drift_at_entry[by_entry_[entered]] = drift;
      tally(by_entry_[entered], 1);
    }
    for (; spells_[left].time < step.time; ++left) leave(left, 0);
    const double jump = step.at_risk > step.events ? factors[i] / (step.at_risk - step.events) : 0;
    drift += jump * step.events / step.at_risk;
    for (; left < spells_.size() && spells_[left].time == step.time; ++left) leave(left, jump);
    const auto open = static_cast<double>(count * drift * drift - 2 * first * drift + second);
    variance[i] = finished + std::max(0.0, open);
  }
  return variance;
}

double KaplanMeier::survival_at(double time) const {
  const auto after = std::partition_point(
      steps_.begin(), steps_.end(), [&](const SurvivalStep& step) { return step.time <= time; });
  return after == steps_.begin() ? 1 : std::prev(after)->survival;
}

Interval KaplanMeier::time_at(double survival) const {
  return {.estimate = crossing_time(steps_, &SurvivalStep::survival, survival),
          .low = crossing_time(steps_, &SurvivalStep::low, survival),
          .high = crossing_time(steps_, &SurvivalStep::high, survival)};
}

Interval KaplanMeier::restricted_mean(double horizon) const {
  std::vector<double> area_after(steps_.size());
  double area = 0;
  double end = horizon;
  for (std::size_t i = steps_.size(); i-- > 0;) {
    if (steps_[i].time >= horizon) continue;
    area_after[i] = area += steps_[i].survival * (end - steps_[i].time);
    end = steps_[i].time;
  }
  area += end;
  const double se = steps_.empty() ? 0 : std::sqrt(running_variance(area_after).back());
  return normal_interval(area, se);
}

}  // namespace epitie
