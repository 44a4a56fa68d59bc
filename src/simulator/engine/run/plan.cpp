#include "simulator/engine/run/plan.hpp"

#include <algorithm>
#include <cmath>

namespace epitie {

void Plan::prepare(const Context& context) {
  fit = fit_network(network, *population, network_vocabulary, values, context);
}

double Plan::step_time(std::size_t index) const {
  const double time = static_cast<double>(index) * step.days() / days_per_year;
  return time > horizon - 1e-9 ? horizon : time;
}

std::vector<double> Plan::part_times(std::size_t index) const {
  std::vector<double> times{step_time(index)};
  times.insert(
      times.end(), std::ranges::upper_bound(jumps, times.front() + 1e-6),
      std::ranges::lower_bound(jumps, std::max(step_time(index + 1) - 1e-6, times.front() + 2e-6)));
  return times;
}

std::size_t Plan::steps_before(double time) const {
  return std::max<std::size_t>(static_cast<std::size_t>(std::ceil((time - 1e-9) / step.years)), 1);
}

double Plan::window_start() const {
  const double opens = horizon - window.years + 1e-9;
  if (opens <= 0) return 0;
  return std::max(std::floor(opens / step.years) * step.years, std::floor(opens));
}

std::vector<double> Plan::series_times() const {
  const auto whole_years = static_cast<std::size_t>(horizon + 1e-9);
  const double usual_days = whole_years > 0 ? days_per_year : horizon * days_per_year < 70 ? 1 : 7;
  const double apart = series_step.value_or(Duration::from_days(usual_days)).years;
  std::vector<double> times;
  for (std::size_t year = 0; year <= whole_years; ++year) {
    const auto start = static_cast<double>(year);
    times.push_back(start);
    if (apart >= 1) continue;
    // A sliver at the end would give a noisy rate, so it joins the interval before it.
    const double length = std::min(horizon - start, 1.0);
    for (int row = 1; (row + 0.5) * apart <= length; ++row) times.push_back(start + row * apart);
    if (year == whole_years && length > 1e-5) times.push_back(horizon);
  }
  return times;
}

}  // namespace epitie
