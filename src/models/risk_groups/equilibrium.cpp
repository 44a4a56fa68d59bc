#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <functional>

#include "models/risk_groups/risk_groups.hpp"

namespace epitie::risk_groups {
namespace {

/// The root in (0, high] of a function that is positive below it and negative above, or 0 if it is
/// never positive. The search is over logarithms, so a tiny root keeps its relative precision.
double falling_root(const std::function<double(double)>& function, double high) {
  const auto at_log = [&](double log_x) { return function(std::exp(log_x)); };
  double upper = std::log(high);
  double at_upper = at_log(upper);
  if (at_upper >= 0) return high;
  for (double stride = 1; upper - stride > -600; stride = std::min(2 * stride, 32.0)) {
    const double lower = upper - stride;
    const double at_lower = at_log(lower);
    if (at_lower >= 0) {
      boost::uintmax_t iterations = 200;
      const auto close = [](double a, double b) { return b - a < 1e-15 * (4 + std::abs(a)); };
      const auto [left, right] = boost::math::tools::toms748_solve(at_log, lower, upper, at_lower,
                                                                   at_upper, close, iterations);
      return std::exp((left + right) / 2);
    }
    upper = lower;
    at_upper = at_lower;
  }
  return 0;
}

/// A group's steady force of infection L, given the risk `pool_risk` of a partnership outside the
/// assortative share. With D the years infected, a group's own risk is B L / (1 + L D), which makes
/// L the positive root of a quadratic.
double steady_force(const System& system, std::size_t group, double pool_risk) {
  const double rate = system.partner_rate[group];
  const double years = system.years_infected;
  const double imported = rate * (1 - system.assortativeness) * pool_risk;
  const double slope =
      1 - rate * system.assortativeness * system.years_infectious - imported * years;
  const double root = std::sqrt(slope * slope + 4 * years * imported);
  return slope > 0 ? 2 * imported / (slope + root) : (root - slope) / (2 * years);
}

/// The risk of a partnership drawn from the pool, once the groups have settled under `pool_risk`.
double resulting_pool_risk(const System& system, double pool_risk) {
  double offered = 0;
  double risk = 0;
  for (std::size_t group = 0; group < system.share.size(); ++group) {
    const double force = steady_force(system, group, pool_risk);
    const double weight =
        system.partner_rate[group] * system.share[group] / (system.exit_rate + force);
    offered += weight * (1 + force * system.years_infected);
    risk += weight * force * system.years_infectious;
  }
  return risk / offered;
}

}  // namespace

// The matrix is diagonal plus rank one, so its largest eigenvalue is the one root, above the
// largest diagonal entry, of sum_i pooled_i / (eigenvalue - diagonal_i) = 1.
double reproduction_number(const System& system) {
  const double mean_rate = system.mean_partner_rate();
  if (mean_rate == 0) return 0;
  const std::vector<double>& rates = system.partner_rate;
  const double top_rate = *std::max_element(rates.begin(), rates.end());
  const auto surplus = [&](double above_diagonal) {
    double sum = 0;
    for (std::size_t group = 0; group < rates.size(); ++group) {
      const double pooled = (1 - system.assortativeness) * system.share[group] * rates[group] *
                            (rates[group] / mean_rate);
      sum += pooled / (above_diagonal + system.assortativeness * (top_rate - rates[group]));
    }
    return sum - 1;
  };
  return system.years_infectious *
         (system.assortativeness * top_rate + falling_root(surplus, top_rate));
}

// Iterating the equations slows without limit near R0 = 1. But the groups meet only through the
// pool's risk, so the steady state is a root in that one number.
Endemic endemic(const System& system) {
  const bool spreads = reproduction_number(system) > 1;
  const auto growth = [&](double risk) { return resulting_pool_risk(system, risk) / risk - 1; };
  const double pool_risk =
      spreads ? falling_root(growth, system.years_infectious / system.years_infected) : 0;
  Endemic found;
  for (std::size_t group = 0; group < system.share.size(); ++group) {
    const double force = spreads ? steady_force(system, group, pool_risk) : 0;
    const double odds = force * system.years_infected;
    const double susceptible = system.share[group] * system.exit_rate / (system.exit_rate + force);
    found.state.susceptible.push_back(susceptible);
    found.state.infected.push_back(susceptible * odds);
    found.state.force.push_back(force);
    found.group_prevalence.push_back(odds / (1 + odds));
  }
  return found;
}

std::optional<double> factor_for_prevalence(const System& system, double prevalence) {
  const double r0 = reproduction_number(system);
  if (r0 == 0 || prevalence >= 1) return std::nullopt;
  if (prevalence <= 0) return 1 / r0;
  const auto shortfall = [&](double r0_above_1) {
    return prevalence - endemic(system.scaled((1 + r0_above_1) / r0)).state.prevalence();
  };
  constexpr double largest_r0 = 1e12;
  if (shortfall(largest_r0) > 0) return std::nullopt;
  return (1 + falling_root(shortfall, largest_r0)) / r0;
}

}  // namespace epitie::risk_groups
