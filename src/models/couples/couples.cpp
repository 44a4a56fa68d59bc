#include "models/couples/couples.hpp"

#include "core/table.hpp"
#include "models/per_act_risk.hpp"

namespace epitie::couples {
namespace {

constexpr std::string_view paper = "Chemaitelly and Abu-Raddad 2013";
constexpr std::string_view example = "Chemaitelly and Abu-Raddad 2013, Table S1, Kenya 2008-09";

Rate read_incidence(const ParameterReader& in) {
  const std::optional<double> prevalence = in.optional_number(
      {.key = "population_prevalence",
       .range = probability,
       .help = "Prevalence, from which to derive incidence in place of population_incidence"});
  const double survival = in.number({.key = "survival_years",
                                     .fallback = 11,
                                     .range = {0.1, 100},
                                     .unit = "years",
                                     .help = "Time lived with HIV; prevalence is divided by it",
                                     .source = paper});
  if (!prevalence) {
    in.ignore("survival_years", "it only divides population_prevalence, which is not given");
    return {in.number({.key = "population_incidence",
                       .fallback = 0.0054,
                       .range = {0, 1},
                       .unit = "per person-year",
                       .help = "lambda: incidence in the population around the couples",
                       .source = example,
                       .primary = true})};
  }
  if (in.has("population_incidence")) {
    in.refuse("population_prevalence",
              "cannot stand beside population_incidence; remove that key or set it to \"none\"");
  }
  return {*prevalence / survival};
}

void note_idle_couple_keys(const ParameterReader& in, const Parameters& couple) {
  if (couple.given_partner_risk) {
    for (const char* key :
         {"transmission_per_act", "acts_per_year", "condom_efficacy", "condom_use",
          "circumcision_efficacy", "circumcised", "female_index_share"}) {
      in.ignore(key, "given_partner_risk replaces the risk that it would give");
    }
  }
  if (couple.condom_use == 0) in.ignore("condom_efficacy", "condom_use is 0");
  if (couple.circumcised == 0) in.ignore("circumcision_efficacy", "circumcised is 0");
}

}  // namespace

Parameters read_parameters(const ParameterReader& in) {
  const auto share = [&](std::string_view key, double fallback, std::string_view help,
                         std::string_view source) {
    return in.number({key, fallback, probability, "", help, source, source == example});
  };
  const Parameters couple{
      .transmission_per_act = in.number({"transmission_per_act", 0.00115, probability, "per act",
                                         "p: risk from one unprotected act", paper, true}),
      .acts_per_year = in.number(
          {"acts_per_year", 99.6, {0, 10000}, "acts per year", "n: a couple's sex acts", paper}),
      .condom_efficacy = share("condom_efficacy", 0.8, "Cut in an act's risk by a condom", paper),
      .circumcision_efficacy =
          share("circumcision_efficacy", 0.58, "Cut in a man's risk by circumcision", paper),
      .female_index_share = share("female_index_share", 0.5412,
                                  "Share of couples in which the woman is infected", example),
      .circumcised =
          share("circumcised", 0.7915, "Circumcised share of those women's partners", example),
      .condom_use = share("condom_use", 0.0335, "Share of acts with a condom", example),
      .population_incidence = read_incidence(in),
      .given_partner_risk = in.optional_number(
          {.key = "given_partner_risk",
           .range = probability,
           .unit = "per year",
           .help = "phi, if known: it replaces the risk that the keys on acts would give"}),
  };
  note_idle_couple_keys(in, couple);
  return couple;
}

double yearly_risk(const Parameters& couple, bool circumcised_man) {
  const double bare =
      couple.transmission_per_act * (circumcised_man ? 1 - couple.circumcision_efficacy : 1);
  return risk_of_hazard(hazard_of_acts(bare, (1 - couple.condom_use) * couple.acts_per_year) +
                        hazard_of_acts((1 - couple.condom_efficacy) * bare,
                                       couple.condom_use * couple.acts_per_year));
}

double partner_risk(const Parameters& couple) {
  if (couple.given_partner_risk) return *couple.given_partner_risk;
  const double protected_share = couple.female_index_share * couple.circumcised;
  return (1 - protected_share) * yearly_risk(couple, false) +
         protected_share * yearly_risk(couple, true);
}

// The paper adds a rate to a yearly probability. Converting either would depart from its numbers.
double external_share(const Parameters& couple) {
  const double outside = couple.population_incidence.per_year;
  const double all = outside + partner_risk(couple);
  return all > 0 ? outside / all : missing;
}

}  // namespace epitie::couples
