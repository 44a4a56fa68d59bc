#include "simulator/hiv/cd4_course.hpp"

namespace epitie {
namespace {

void read_art_effects(const ParameterReader& art, Cd4Parameters& parameters) {
  const auto gain = [&](std::string_view key, const char* fallback) {
    return art.rate({.key = key,
                     .fallback = fallback,
                     .range = positive,
                     .help = "CD4 cells gained while taking ART, and lost in a lapse",
                     .source = "Jenness 2015 (11.6 and 9.75 cells in 30 days)"});
  };
  parameters.cd4_gain = {gain("cd4_gain_female", "0.3866667 / day"),
                         gain("cd4_gain_male", "0.325 / day")};
  parameters.suppressed_viral_load = art.number({.key = "suppressed_viral_load",
                                                 .fallback = 1.5,
                                                 .range = {0, 10},
                                                 .unit = "log10 copies/ml",
                                                 .help = "Viral load on ART",
                                                 .source = "Jenness 2015"});
  parameters.to_suppression = art.duration({.key = "time_to_suppression",
                                            .fallback = "4 months",
                                            .range = {1 / days_per_year, 100},
                                            .help = "Time that ART takes to reach it",
                                            .source = "Jenness 2015, released model"});
  parameters.adherence_period =
      art.duration({.key = "adherence_period",
                    .fallback = "7 days",
                    .range = {1 / days_per_year, 100},
                    .help = "Partial adherers are on or off ART for a whole period",
                    .source = "Jenness 2015"});
}

}  // namespace

ModulePlan read_cd4_course(const ModuleInputs& inputs) {
  const ParameterReader hiv = inputs.in.section("hiv");
  Cd4Parameters parameters{read_natural_history(hiv),
                           read_act_risk(hiv, inputs.population->male_share)};
  parameters.late_act_cd4 = hiv.section("cd4").number({.key = "fewer_acts",
                                                       .fallback = 50,
                                                       .range = {0, 2000},
                                                       .unit = "cells",
                                                       .help = "Count below which acts are fewer",
                                                       .source = "Jenness 2015, released model"});
  parameters.late_act_factor =
      hiv.number({.key = "late_act_factor",
                  .fallback = 0.5441989,
                  .range = probability,
                  .help = "Multiplies a tie's acts below hiv.cd4.fewer_acts",
                  .source = "Jenness 2015 (0.197 against 0.362 a day)"});
  parameters.seeded_since =
      hiv.duration({.key = "initial_time_since_infection",
                    .fallback = "5 years",
                    .range = {0, 50},
                    .help = "Its exponential mean, for the first infected people",
                    .source = "Jenness 2015, released model"});
  read_art_effects(inputs.in.section("art"), parameters);
  return {.name = "course",
          .make = [parameters] { return std::make_unique<Cd4Course>(parameters); },
          .phase = ModulePlan::Phase::course};
}

}  // namespace epitie
