#include "models/homophily/homophily.hpp"

#include <cmath>

#include "core/table.hpp"
#include "models/per_act_risk.hpp"

namespace epitie::homophily {
namespace {

/// u: prevalence among the people who are not known to be infected.
double hidden_prevalence(const Parameters& mixing) {
  const double undiagnosed = mixing.prevalence * (1 - mixing.diagnosed);
  const double not_known = 1 - mixing.prevalence + undiagnosed;
  return not_known > 0 ? undiagnosed / not_known : missing;
}

/// The share of a negative person's partners who would be diagnosed, without homophily.
double diagnosed_partners(const Parameters& mixing) {
  return mixing.prevalence * mixing.diagnosed * (1 - mixing.serosorting);
}

ByGroup partners_of_negatives(const Parameters& mixing) {
  const double treated = diagnosed_partners(mixing) * mixing.treated * (1 - mixing.homophily);
  const double untreated = diagnosed_partners(mixing) * (1 - mixing.treated);
  const double rest = 1 - diagnosed_partners(mixing) * (1 - mixing.treated * mixing.homophily);
  const double hidden = hidden_prevalence(mixing);
  return {(1 - hidden) * rest, hidden * rest, untreated, treated};
}

/// A negative person's partners who are infected, counting a treated one as a fraction.
double exposure(const Parameters& mixing) {
  const auto [negative, undiagnosed, untreated, treated] = partners_of_negatives(mixing);
  return undiagnosed + untreated + mixing.art_incidence_ratio * treated;
}

/// The fall in `exposure` that ART brings, in a form that subtracts no near-equal numbers.
double exposure_averted(const Parameters& mixing, double homophily) {
  return diagnosed_partners(mixing) * mixing.treated *
         ((1 - homophily) * (1 - mixing.art_incidence_ratio) +
          homophily * (1 - hidden_prevalence(mixing)));
}

void add_impact(const Parameters& mixing, double exposure_without_art, Effects& found) {
  found.impact = found.impact_without_homophily = found.modification_factor = missing;
  if (std::isnan(found.incidence)) {
    found.warnings.emplace_back(
        "incidence, impact and modification_factor are undefined: with prevalence and diagnosed "
        "both 1, everyone is known to be infected");
    return;
  }
  if (found.incidence_without_art == 0) {
    found.warnings.emplace_back(
        "impact and modification_factor are undefined: incidence is 0 even without ART");
    return;
  }
  // Subtracting from 0 keeps "no impact" from being written as -0.
  found.impact = 0 - exposure_averted(mixing, mixing.homophily) / exposure_without_art;
  found.impact_without_homophily = 0 - exposure_averted(mixing, 0) / exposure_without_art;
  if (found.impact_without_homophily == 0) {
    found.warnings.emplace_back(
        "modification_factor is undefined: ART has no impact to modify when serosorting or "
        "art_incidence_ratio is 1, or diagnosed or treated is 0");
    return;
  }
  found.modification_factor = (1 - hidden_prevalence(mixing)) / (1 - mixing.art_incidence_ratio);
}

}  // namespace

ByGroup population_shares(const Parameters& mixing) {
  const double known = mixing.prevalence * mixing.diagnosed;
  return {1 - mixing.prevalence, mixing.prevalence * (1 - mixing.diagnosed),
          known * (1 - mixing.treated), known * mixing.treated};
}

// The paper gives only the first row. The others follow from the need for partnerships to balance.
std::array<ByGroup, group_names.size()> partner_matrix(const Parameters& mixing) {
  const ByGroup people = population_shares(mixing);
  const double negative = people[0] * (1 - mixing.serosorting);
  const double undiagnosed = people[1] * (1 - mixing.serosorting);
  const double known = 1 - (1 - mixing.prevalence * mixing.diagnosed) * (1 - mixing.serosorting);
  const double open = 1 - mixing.homophily;
  const double on_art = mixing.treated;
  return {{
      partners_of_negatives(mixing),
      partners_of_negatives(mixing),
      {negative, undiagnosed, known * (1 - on_art * open), known * on_art * open},
      {open * negative, open * undiagnosed, open * known * (1 - on_art),
       open * known * on_art + mixing.homophily},
  }};
}

Effects effects(const Parameters& mixing) {
  const double ratio = mixing.art_incidence_ratio;
  const double hazard = hazard_of_acts(mixing.transmission_per_act, mixing.acts_per_partnership);
  Parameters without_art = mixing;
  without_art.treated = 0;
  Effects found{
      .incidence = mixing.partners_per_year * hazard * exposure(mixing),
      .incidence_without_art = mixing.partners_per_year * hazard * exposure(without_art),
      .turning_point = missing,
      .partnership_risk = risk_of_hazard(hazard),
      .partnership_risk_on_art = risk_of_hazard(ratio * hazard),
  };
  add_impact(mixing, exposure(without_art), found);
  if (mixing.prevalence > ratio) {
    found.turning_point = (mixing.prevalence - ratio) / (mixing.prevalence * (1 - ratio));
  } else {
    found.warnings.emplace_back(
        "turning_point is undefined where prevalence is at most art_incidence_ratio, since "
        "homophily then never weakens ART");
  }
  return found;
}

}  // namespace epitie::homophily
