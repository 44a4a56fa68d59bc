#pragma once

#include <optional>

#include "core/parameters/parameter_reader.hpp"

/// Where the uninfected partner in a serodiscordant couple gets infected (Chemaitelly and
/// Abu-Raddad 2013).
namespace epitie::couples {

struct Parameters {
  double transmission_per_act = 0;
  double acts_per_year = 0;
  double condom_efficacy = 0;
  double circumcision_efficacy = 0;
  double female_index_share = 0;
  double circumcised = 0;
  double condom_use = 0;
  Rate population_incidence;
  std::optional<double> given_partner_risk;
};

Parameters read_parameters(const ParameterReader& in);

/// The yearly chance of infection by one's partner, for a circumcised man or for anyone else.
double yearly_risk(const Parameters& couple, bool circumcised_man);
/// That chance, averaged over couples.
double partner_risk(const Parameters& couple);
/// The share of new infections that come from outside; `missing` if there are none from anywhere.
double external_share(const Parameters& couple);

}  // namespace epitie::couples
