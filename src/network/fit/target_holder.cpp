#include "network/fit/target_holder.hpp"

#include <algorithm>

#include "network/fit/newton.hpp"

namespace epitie {
namespace {

constexpr double integral_gain = 8;  // per year
// Caps on what one adjustment may correct, which keep the loop stable at any step.
constexpr double most_integral_per_turn = 0.3;
constexpr double most_proportional_per_turn = 0.15;

}  // namespace

TargetHolder::TargetHolder(const NetworkSpec& spec, const Fit& fit, const VaryingValues& values)
    : layer_held_(spec.layers.size()), integral_(fit.coefficients) {
  for (const Goal& goal : fit.goals) first_targets_.push_back(goal.target);
  choose_held(spec, fit, values, 0);
}

void TargetHolder::choose_held(const NetworkSpec& spec, const Fit& fit, const VaryingValues& values,
                               double now) {
  bool changed = false;
  for (std::size_t i = 0; i < fit.goals.size(); ++i) {
    const Statistic& statistic = spec.statistics[fit.goals[i].statistic];
    if (layer_held_[statistic.layer]) continue;
    const LayerSpec& layer = spec.layers[statistic.layer];
    if (layer.hold_targets || now >= layer.held_from - 1e-9 ||
        statistic.target(values) != first_targets_[i]) {
      layer_held_[statistic.layer] = changed = true;
    }
  }
  if (!changed) return;
  held_.clear();
  for (std::size_t i = 0; i < fit.goals.size(); ++i) {
    if (layer_held_[spec.statistics[fit.goals[i].statistic].layer]) held_.push_back(i);
  }
  inverse_response_ = inverse_response(fit, held_);
}

void TargetHolder::adjust(const NetworkSpec& spec, const Fit& fit, const VaryingValues& values,
                          Network& network) {
  const auto is_due = [](const LayerSpec& layer) { return std::isfinite(layer.held_from); };
  if (values.any_scheduled() || std::ranges::any_of(spec.layers, is_due)) {
    choose_held(spec, fit, values, network.now());
  }
  const double elapsed = network.now() - adjusted_at_;
  constexpr double shortest_turn = 13 / days_per_year;
  if (!held_.empty() && elapsed < shortest_turn) return;
  adjusted_at_ = network.now();
  if (held_.empty()) return;

  // Each miss is scaled to the base that it had in the fit.
  misses_.clear();
  for (const std::size_t goal : held_) {
    const std::size_t statistic = fit.goals[goal].statistic;
    const double base = network.base(statistic);
    const double miss = network.count(statistic) - spec.statistics[statistic].target(values) * base;
    misses_.push_back(miss * fit.bases[goal] / std::max(base, 0.05 * fit.bases[goal]));
  }
  coefficients_ = integral_;
  double largest = 0;
  for (std::size_t row = 0; row < held_.size(); ++row) {
    double correction = 0;
    for (std::size_t column = 0; column < held_.size(); ++column) {
      correction -= inverse_response_[row * held_.size() + column] * misses_[column];
    }
    const std::size_t statistic = fit.goals[held_[row]].statistic;
    coefficients_[statistic] = correction;
    largest = std::max(largest, std::abs(correction));
  }
  for (const std::size_t goal : held_) {
    const std::size_t statistic = fit.goals[goal].statistic;
    const double duration = values[spec.layers[spec.statistics[statistic].layer].duration].value();
    const double proportional_gain = std::clamp(2 * std::sqrt(integral_gain * duration) - 1, 0.0,
                                                most_proportional_per_turn * duration / elapsed);
    // Far from the targets the linear correction overshoots, so the whole of it is shortened.
    const double correction =
        coefficients_[statistic] / std::max(1.0, largest * (1 + proportional_gain) / 1.5);
    integral_[statistic] += std::min(integral_gain * elapsed, most_integral_per_turn) * correction;
    coefficients_[statistic] = integral_[statistic] + proportional_gain * correction;
  }
  // A target that has become impossible must not drive the coefficients without end.
  constexpr double furthest = 6;
  double strayed = 0;
  for (std::size_t i = 0; i < integral_.size(); ++i) {
    strayed = std::max(strayed, std::abs(integral_[i] - fit.coefficients[i]));
  }
  for (std::size_t i = 0; strayed > furthest && i < integral_.size(); ++i) {
    integral_[i] = std::lerp(fit.coefficients[i], integral_[i], furthest / strayed);
  }
  network.set_coefficients(coefficients_);
}

}  // namespace epitie
