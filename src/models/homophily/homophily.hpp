#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameters/parameter_reader.hpp"

/// How the preventive effect of ART changes when treated people choose each other as partners
/// (Delva and Helleringer 2016).
namespace epitie::homophily {

struct Parameters {
  double prevalence = 0;
  double diagnosed = 0;
  double treated = 0;
  double partners_per_year = 0;
  double acts_per_partnership = 0;
  double transmission_per_act = 0;
  double art_incidence_ratio = 0;
  double homophily = 0;
  double serosorting = 0;
};

Parameters read_parameters(const ParameterReader& in);

inline constexpr std::array<std::string_view, 4> group_names{"negative", "undiagnosed", "untreated",
                                                             "treated"};
/// In the order of `group_names`.
using ByGroup = std::array<double, group_names.size()>;

ByGroup population_shares(const Parameters& mixing);
/// For each group, the share of its partners that come from each group.
std::array<ByGroup, group_names.size()> partner_matrix(const Parameters& mixing);

/// An undefined number is `missing`, and a warning says why.
struct Effects {
  double incidence = 0;
  double incidence_without_art = 0;
  double impact = 0;
  double impact_without_homophily = 0;
  double modification_factor = 0;
  double turning_point = 0;
  double partnership_risk = 0;
  double partnership_risk_on_art = 0;
  std::vector<std::string> warnings;
};

Effects effects(const Parameters& mixing);

}  // namespace epitie::homophily
