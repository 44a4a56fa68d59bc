#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/per_act_risk.hpp"
#include "models/risk_groups/risk_groups.hpp"

namespace epitie::risk_groups {
namespace {

double total(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

double weighted_total(const std::vector<double>& values, const std::vector<double>& weights) {
  return std::inner_product(values.begin(), values.end(), weights.begin(), 0.0);
}

/// Gamma densities at 1, 2, .. rescaled to sum to 1. Logarithms keep large shapes finite.
std::vector<double> gamma_shares(const Parameters& parameters) {
  std::vector<double> shares;
  for (std::size_t group = 1; group <= parameters.groups; ++group) {
    const auto index = static_cast<double>(group);
    shares.push_back((parameters.group_shape - 1) * std::log(index) -
                     index / parameters.group_scale);
  }
  const double peak = *std::max_element(shares.begin(), shares.end());
  for (double& share : shares) share = std::exp(share - peak);
  const double sum = total(shares);
  for (double& share : shares) share /= sum;
  return shares;
}

}  // namespace

System::System(const Parameters& parameters)
    : share(gamma_shares(parameters)),
      assortativeness(parameters.assortativeness),
      exit_rate(1 / parameters.active_life.years) {
  for (std::size_t group = 1; group <= parameters.groups; ++group) {
    partner_rate.push_back(parameters.partner_rate_scale *
                           std::pow(static_cast<double>(group), parameters.partner_rate_exponent));
  }
  double reached = 1;
  for (std::size_t k = 0; k < stage_count; ++k) {
    const Stage& stage = parameters.stages[k];
    partnership_risk[k] =
        risk_of_hazard(hazard_of_acts(stage.transmission_per_act, stage.acts_per_partnership));
    progression_rate[k] = 1 / stage.duration.years;
    const double years = reached / (exit_rate + progression_rate[k]);
    years_infected += years;
    years_infectious += partnership_risk[k] * years;
    reached = years * progression_rate[k];
  }
}

System System::scaled(double factor) const {
  System other = *this;
  for (double& rate : other.partner_rate) rate *= factor;
  return other;
}

double System::mean_partner_rate() const { return weighted_total(partner_rate, share); }

double State::population() const { return total(susceptible) + total(infected); }
double State::prevalence() const { return total(infected) / population(); }
double State::incidence() const { return weighted_total(force, susceptible) / total(susceptible); }

}  // namespace epitie::risk_groups
