#include <algorithm>
#include <boost/numeric/odeint/stepper/generation/generation_controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_dense_output_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_runge_kutta_dopri5.hpp>
#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include "models/risk_groups/risk_groups.hpp"

namespace epitie::risk_groups {
namespace {

/// For each group, its susceptibles and then its stages, as shares of its size without HIV. That
/// scale gives small groups the same relative error as large ones.
using Compartments = std::vector<double>;
constexpr std::size_t per_group = 1 + stage_count;

double infected_in(const Compartments& now, std::size_t group) {
  const double* own = &now[group * per_group];
  return own[1] + own[2] + own[3];
}

void find_forces(const System& system, const Compartments& now, std::vector<double>& force) {
  double offered = 0;
  double pool_risk = 0;
  for (std::size_t group = 0; group < force.size(); ++group) {
    const double* own = &now[group * per_group];
    const double size = own[0] + infected_in(now, group);
    double risk = 0;
    for (std::size_t k = 0; k < stage_count; ++k) risk += system.partnership_risk[k] * own[1 + k];
    const double weight = system.partner_rate[group] * system.share[group];
    offered += weight * size;
    pool_risk += weight * risk;
    force[group] = system.assortativeness * risk / size;
  }
  const double pooled = offered > 0 ? (1 - system.assortativeness) * pool_risk / offered : 0;
  for (std::size_t group = 0; group < force.size(); ++group) {
    force[group] = system.partner_rate[group] * (force[group] + pooled);
  }
}

void find_change(const System& system, const Compartments& now, const std::vector<double>& force,
                 Compartments& change) {
  for (std::size_t group = 0; group < force.size(); ++group) {
    const std::size_t first = group * per_group;
    double inflow = force[group] * now[first];
    change[first] = system.exit_rate * (1 - now[first]) - inflow;
    for (std::size_t k = 0; k < stage_count; ++k) {
      const double outflow = system.progression_rate[k] * now[first + 1 + k];
      change[first + 1 + k] = inflow - outflow - system.exit_rate * now[first + 1 + k];
      inflow = outflow;
    }
  }
}

State describe(const System& system, const Compartments& now) {
  const std::vector<double> zeros(system.share.size());
  State state{zeros, zeros, zeros};
  find_forces(system, now, state.force);
  for (std::size_t group = 0; group < zeros.size(); ++group) {
    // A dying epidemic can end within the solver's tolerance on either side of zero.
    state.force[group] = std::max(0.0, state.force[group]);
    state.susceptible[group] = system.share[group] * now[group * per_group];
    state.infected[group] = system.share[group] * std::max(0.0, infected_in(now, group));
  }
  return state;
}

}  // namespace

std::vector<State> trajectory(const System& system, double initial_prevalence, std::size_t years) {
  namespace odeint = boost::numeric::odeint;
  std::vector<double> force(system.share.size());
  Compartments now(force.size() * per_group);
  for (std::size_t first = 0; first < now.size(); first += per_group) {
    now[first] = 1 - initial_prevalence;
    now[first + 1] = initial_prevalence;
  }
  const auto equations = [&](const Compartments& state, Compartments& change, double /*time*/) {
    find_forces(system, state, force);
    find_change(system, state, force, change);
  };
  const double absolute_error = std::max(1e-10 * initial_prevalence, 1e-200);
  auto solver =
      odeint::make_dense_output(absolute_error, 1e-8, odeint::runge_kutta_dopri5<Compartments>());
  const double fastest = *std::max_element(system.partner_rate.begin(), system.partner_rate.end());
  solver.initialize(now, 0.0, 1e-4 / (1 + fastest));

  // Steps shrink as the fastest rate grows. This allows a few seconds of them.
  std::size_t steps_left = 30'000'000 / (force.size() + 10);
  std::vector<State> states{describe(system, now)};
  while (states.size() <= years) {
    const auto year = static_cast<double>(states.size());
    while (solver.current_time() < year) {
      if (steps_left-- == 0) return states;
      solver.do_step(equations);
    }
    solver.calc_state(year, now);
    states.push_back(describe(system, now));
  }
  return states;
}

}  // namespace epitie::risk_groups
