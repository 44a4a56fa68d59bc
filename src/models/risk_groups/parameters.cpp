#include "models/risk_groups/risk_groups.hpp"

namespace epitie::risk_groups {
namespace {

constexpr std::string_view table_2 = "Cuadros, Awad and Abu-Raddad 2013, Supplementary Table 2";

double read_per_act(const ParameterReader& in, std::string_view key, double fallback,
                    std::string_view help) {
  return in.number({key, fallback, probability, "per act", help, table_2});
}

double read_monthly_acts(const ParameterReader& in, std::string_view key, double fallback,
                         std::string_view help) {
  return in.number({key, fallback, {0, 1000}, "acts per month", help, table_2});
}

std::array<Stage, stage_count> read_stages(const ParameterReader& in) {
  const double months =
      in.number({"partnership_months", 6, {0, 1200}, "months", "Length of a partnership", table_2});
  const Range years{0.001, 1000};
  return {{
      {read_per_act(in, "acute_transmission_per_act", 0.0107, "Risk from an acute infection"),
       months * read_monthly_acts(in, "acute_acts_per_month", 10.6, "Sex acts in the acute stage"),
       Duration::from_days(in.number(
           {"acute_days", 49, {0.1, 10000}, "days", "Mean length of the acute stage", table_2}))},
      {read_per_act(in, "latent_transmission_per_act", 0.0008, "Risk from a latent infection"),
       months * read_monthly_acts(in, "latent_acts_per_month", 11, "Sex acts in the latent stage"),
       {in.number(
           {"latent_years", 9, years, "years", "Mean length of the latent stage", table_2})}},
      {read_per_act(in, "late_transmission_per_act", 0.0042, "Risk from a late infection"),
       months * read_monthly_acts(in, "late_acts_per_month", 7.1, "Sex acts in the late stage"),
       {in.number({"late_years", 2, years, "years", "Mean length of the late stage", table_2})}},
  }};
}

/// Needs the groups to be known, since the scale may be given through their mean.
double read_scale(const ParameterReader& in, Parameters groups) {
  const Range rates{0, 10000};
  const std::optional<double> mean = in.optional_number(
      {.key = "mean_partner_rate",
       .range = rates,
       .unit = "partners per year",
       .help = "Mean rate of new partners without HIV, in place of partner_rate_scale"});
  if (!mean) {
    return in.number({.key = "partner_rate_scale",
                      .fallback = 0.1,
                      .range = rates,
                      .unit = "partners per year",
                      .help = "C: the rate of new partners in the lowest group",
                      .source = "our choice; the paper varies it",
                      .primary = true});
  }
  if (in.has("partner_rate_scale")) {
    in.refuse("mean_partner_rate",
              "cannot stand beside partner_rate_scale; remove that key or set it to \"none\"");
  }
  groups.partner_rate_scale = 1;
  return *mean / System(groups).mean_partner_rate();
}

}  // namespace

Parameters read_parameters(const ParameterReader& in) {
  Parameters read;
  read.groups = in.whole({.key = "groups",
                          .fallback = 10,
                          .range = {1, 10000},
                          .help = "Number of risk groups",
                          .source = "Cuadros, Awad and Abu-Raddad 2013"});
  read.partner_rate_exponent =
      in.number({.key = "partner_rate_exponent",
                 .fallback = 1.7,
                 .range = {0, 10},
                 .help = "alpha: group i has C * i^alpha new partners a year",
                 .source = table_2,
                 .primary = true});
  read.group_shape =
      in.number({.key = "group_shape",
                 .fallback = 2.075215,
                 .range = {0, 1000, true},
                 .help = "a: shape of the gamma distribution of people over the groups",
                 .source = "our choice: the shape whose ten densities come closest to summing to 1",
                 .primary = true});
  read.group_scale = in.number({.key = "group_scale",
                                .fallback = 2,
                                .range = {0.001, 1e6},
                                .help = "b: scale of that gamma distribution",
                                .source = table_2});
  read.assortativeness = in.number({.key = "assortativeness",
                                    .fallback = 0.3,
                                    .range = probability,
                                    .help = "e: share of partnerships reserved for one's own group",
                                    .source = table_2,
                                    .primary = true});
  read.stages = read_stages(in);
  read.active_life = {in.number({"active_years",
                                 35,
                                 {0.001, 1000},
                                 "years",
                                 "Mean length of sexually active life",
                                 table_2})};
  read.partner_rate_scale = read_scale(in, read);
  return read;
}

Parameters default_parameters() {
  const Value nothing;
  return read_parameters(ParameterReader(nothing, false, {}));
}

}  // namespace epitie::risk_groups
