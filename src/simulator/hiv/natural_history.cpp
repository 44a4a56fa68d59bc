#include "simulator/hiv/natural_history.hpp"

#include <algorithm>
#include <cmath>

namespace epitie {
namespace {

constexpr std::string_view pantazis = "Pantazis et al., as in Jenness 2015";
constexpr std::string_view hughes = "Hughes et al. 2012, as in the released model of Jenness 2015";
constexpr std::string_view dissertation = "Jenness 2015";
constexpr std::string_view released = "Jenness 2015, released model";

void read_cd4(const ParameterReader& in, NaturalHistory& history) {
  const auto root = [&](std::string_view key, double fallback) {
    return in.number({.key = key,
                      .fallback = fallback,
                      .range = {2, 50},
                      .help = "Square root of the CD4 count at infection",
                      .source = pantazis});
  };
  history.first_root = {root("root_female", 23.88), root("root_male", 22.77)};
  history.falls = in.numbers(
      {.key = "root_fall",
       .fallback = Value::List{"1.15 / year", "1.25 / year", "1.49 / year", "1.78 / year"},
       .range = {0.001, 1000},
       .help = "Fall in that root, for each band of age at infection",
       .source = pantazis},
      Dimension::per_time);
  history.fall_ages = in.numbers({.key = "root_fall_ages",
                                  .fallback = Value::List{30, 40, 50},
                                  .range = non_negative,
                                  .unit = "years",
                                  .help = "Ages that divide those bands",
                                  .source = pantazis});
  in.require(history.falls.size() == history.fall_ages.size() + 1 &&
                 std::is_sorted(history.fall_ages.begin(), history.fall_ages.end()),
             "root_fall_ages", "should increase, and be one fewer than the values of root_fall");
  history.aids_cd4 = in.number({.key = "aids",
                                .fallback = 200,
                                .range = {2, 2000},
                                .unit = "cells",
                                .help = "Count below which viral load rises and risk is multiplied",
                                .source = dissertation});
  history.death_cd4 = in.number({.key = "death",
                                 .fallback = 50,
                                 .range = {last_cd4, 2000},
                                 .unit = "cells",
                                 .help = "Count at or below which people die at hiv.death_rate",
                                 .source = dissertation});
}

void read_viral_load(const ParameterReader& in, NaturalHistory& history) {
  const auto level = [&](std::string_view key, double fallback, std::string_view help) {
    return in.number({.key = key,
                      .fallback = fallback,
                      .range = {0, 10},
                      .unit = "log10 copies/ml",
                      .help = help,
                      .source = dissertation});
  };
  history.peak = level("peak", 6.7, "Viral load at its acute peak");
  history.to_peak = in.duration({.key = "time_to_peak",
                                 .fallback = "14 days",
                                 .range = positive,
                                 .help = "From infection to the peak",
                                 .source = dissertation});
  history.set_point = level("set_point", 4.5, "Viral load in chronic infection");
  history.to_set_point = in.duration({.key = "time_to_set_point",
                                      .fallback = "107 days",
                                      .range = positive,
                                      .help = "From infection to the set point",
                                      .source = released});
  in.require(history.to_set_point.years > history.to_peak.years, "time_to_set_point",
             "should be longer than time_to_peak");
  history.top = level("top", 7, "Viral load at the end of untreated AIDS");
  in.require(history.top >= history.set_point, "top", "should be at least the set point");
  history.top_cd4 = in.number({.key = "top_at_cd4",
                               .fallback = 25,
                               .range = non_negative,
                               .unit = "cells",
                               .help = "CD4 count at which viral load reaches its top",
                               .source = released});
  in.require(history.top_cd4 < history.aids_cd4, "top_at_cd4", "should be below hiv.cd4.aids");
}

}  // namespace

double NaturalHistory::Path::cd4(double time) const {
  const double root = std::max(first_root - fall * (time - origin), 0.0);
  return root * root;
}

double NaturalHistory::Path::time_at_cd4(double cells) const {
  return origin + (first_root - std::sqrt(cells)) / fall;
}

NaturalHistory::Path NaturalHistory::path(bool male, double age_at_infection,
                                          double infected_at) const {
  std::size_t band = 0;
  for (const double age : fall_ages) band += age <= age_at_infection ? 1 : 0;
  return {infected_at, first_root[male ? 1 : 0], falls[band], infected_at};
}

double NaturalHistory::viral_load(const Path& path, double time) const {
  const double since = time - path.infected_at;
  if (since < to_peak.years) return peak * since / to_peak.years;
  if (since < to_set_point.years) {
    return peak +
           (set_point - peak) * (since - to_peak.years) / (to_set_point.years - to_peak.years);
  }
  const double root = path.first_root - path.fall * (time - path.origin);
  const double aids_root = std::sqrt(aids_cd4);
  if (root >= aids_root) return set_point;
  return set_point +
         (top - set_point) * std::min((aids_root - root) / (aids_root - std::sqrt(top_cd4)), 1.0);
}

double NaturalHistory::highest_viral_load(const Path& path, double from, double to) const {
  const double at_end = viral_load(path, to);
  if (from >= path.infected_at + to_set_point.years) return at_end;
  const bool peak_ahead = from < path.infected_at + to_peak.years;
  return std::max({at_end, set_point, peak_ahead ? peak : viral_load(path, from)});
}

double ActRisk::of(double viral_load, const Traits& uninfected) const {
  return std::exp(intercept + per_viral_load * (viral_load - 4) + (uninfected.male() ? male : 0) +
                  per_year_of_age * (uninfected.age - 35));
}

NaturalHistory read_natural_history(const ParameterReader& hiv) {
  NaturalHistory history;
  read_cd4(hiv.section("cd4"), history);
  read_viral_load(hiv.section("viral_load"), history);
  history.death_rate = hiv.rate({.key = "death_rate",
                                 .fallback = "2 / year",
                                 .range = {0, 3650},
                                 .help = "Rate of dying at or below hiv.cd4.death",
                                 .source = released});
  history.acute = hiv.duration({.key = "acute_duration",
                                .fallback = "121 days",
                                .range = non_negative,
                                .help = "Length of the acute stage",
                                .source = released});
  return history;
}

ActRisk read_act_risk(const ParameterReader& hiv, double male_share) {
  const ParameterReader in = hiv.section("risk");
  const auto term = [](const ParameterReader& from, std::string_view key, double fallback,
                       Range range, std::string_view help) {
    return from.number(
        {.key = key, .fallback = fallback, .range = range, .help = help, .source = hughes});
  };
  ActRisk risk{
      term(in, "intercept", -8.3067, {-30, 0},
           "Log risk per act for a woman of 35 at viral load 4"),
      term(in, "viral_load", 1.062566, {0, 3}, "Rise in log risk per log10 of viral load"),
      term(in, "male", 0.6430989, {-5, 5}, "Rise in log risk if the uninfected partner is a man"),
      term(in, "age", -0.0403451, {-0.2, 0.2}, "Rise in log risk per year of that partner's age"),
      term(in, "acute_factor", 5, {0, 1000}, "Multiplies the risk in the acute stage"),
      term(in, "aids_factor", 2, {0, 1000}, "Multiplies the risk below hiv.cd4.aids")};
  struct Cofactor {
    std::string_view name;
    double log_ratio, men, women;
  };
  for (const Cofactor& cofactor : {Cofactor{"hsv2", 0.7625081, 0.59, 0.86},
                                   {"genital_ulcer", 0.9749536, 0.039, 0.053},
                                   {"trichomoniasis", 0.9435334, 0.068, 0.12},
                                   {"cervicitis", 1.288279, 0, 0.066}}) {
    const ParameterReader one = in.section(cofactor.name);
    const double log_ratio =
        term(one, "log_ratio", cofactor.log_ratio, {-5, 5},
             "Rise in log risk; it enters at the population's mean prevalence");
    const double men = term(one, "male", cofactor.men, probability, "Its prevalence in men");
    const double women =
        term(one, "female", cofactor.women, probability, "Its prevalence in women");
    risk.intercept += log_ratio * std::lerp(women, men, male_share);
  }
  return risk;
}

}  // namespace epitie
