#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/parameters/parameter_reader.hpp"

/// A compartmental model of groups that differ in their rate of new partners (Cuadros, Awad and
/// Abu-Raddad 2013). Time is in years.
namespace epitie::risk_groups {

struct Stage {
  double transmission_per_act = 0;
  double acts_per_partnership = 0;
  Duration duration;
};

inline constexpr std::size_t stage_count = 3;  // acute, latent and late

struct Parameters {
  std::size_t groups = 1;
  double partner_rate_scale = 0;
  double partner_rate_exponent = 0;
  double group_shape = 1;
  double group_scale = 1;
  double assortativeness = 0;
  std::array<Stage, stage_count> stages{};
  Duration active_life;
};

Parameters read_parameters(const ParameterReader& in);
Parameters default_parameters();

/// The coefficients of the equations.
struct System {
  explicit System(const Parameters& parameters);

  /// The same population with every partner rate multiplied by `factor`.
  System scaled(double factor) const;
  /// Before AIDS deaths change the groups' sizes.
  double mean_partner_rate() const;

  std::vector<double> share;         ///< of the people who enter, by group
  std::vector<double> partner_rate;  ///< by group
  double assortativeness = 0;
  double exit_rate = 0;
  std::array<double, stage_count> partnership_risk{};
  std::array<double, stage_count> progression_rate{};
  double years_infected = 0;    ///< the mean time from infection to death or exit
  double years_infectious = 0;  ///< that time, weighted by each stage's partnership risk
};

/// The largest eigenvalue of the next-generation matrix.
double reproduction_number(const System& system);

/// The population at one time. Sizes are relative to the whole population without HIV.
struct State {
  std::vector<double> susceptible;
  std::vector<double> infected;
  std::vector<double> force;  ///< of infection, by group

  double population() const;
  double prevalence() const;
  double incidence() const;
};

struct Endemic {
  State state;
  std::vector<double> group_prevalence;
};

/// The stable steady state, which is free of infection when R0 is at most 1.
Endemic endemic(const System& system);

/// What every partner rate must be multiplied by to give this endemic prevalence. For a prevalence
/// of 0 it is the largest such factor, the threshold. Empty if no factor does.
std::optional<double> factor_for_prevalence(const System& system, double prevalence);

/// The state at years 0, 1, .. `years`, from a share of each group in the acute stage. It stops
/// short if the rates are too extreme for the solver.
std::vector<State> trajectory(const System& system, double initial_prevalence, std::size_t years);

}  // namespace epitie::risk_groups
