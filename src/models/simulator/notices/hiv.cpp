#include "models/simulator/notices/keys.hpp"

namespace epitie {
namespace {

void note_stages(const ReadKeys& keys) {
  for (const std::string stage : {"acute", "chronic", "advanced"}) {
    const std::string table = "hiv.stages." + stage;
    keys.ignore_if(stage != "chronic" && keys.amount(table + ".duration").value_or(0) == 0, table,
                   {"risk_per_act", "risk_from_female", "risk_from_male"},
                   fmt::format("{}.duration is 0", table));
    keys.ignore_if(keys.has(table + ".risk_from_female") && keys.has(table + ".risk_from_male"),
                   table, {"risk_per_act"}, "risk_from_female and risk_from_male replace it");
  }
  keys.ignore_if(true, "art", {"cd4", "rule"},
                 "under hiv.course = \"stages\" there is no CD4 count");
  keys.in.ignore("costs.disability.aids", "under hiv.course = \"stages\" people leave at AIDS");
}

void note_risk_terms(const ReadKeys& keys) {
  for (const char* name : {"hsv2", "genital_ulcer", "trichomoniasis", "cervicitis"}) {
    const std::string table = subkey("hiv.risk", name);
    keys.ignore_if(keys.amount(table + ".log_ratio") == 0.0, table, {"male", "female"},
                   "its log_ratio is 0");
    keys.ignore_if(keys.amount(table + ".male") == 0.0 && keys.amount(table + ".female") == 0.0,
                   table, {"log_ratio"}, "its prevalence is 0");
  }
  keys.ignore_if(keys.amount("hiv.acute_duration") == 0.0, "hiv.risk", {"acute_factor"},
                 "hiv.acute_duration is 0");
  keys.ignore_if(keys.amount("hiv.risk.acute_factor") == 1.0, "hiv", {"acute_duration"},
                 "hiv.risk.acute_factor is 1");
  keys.ignore_if(keys.amount("hiv.late_act_factor") == 1.0, "hiv.cd4", {"fewer_acts"},
                 "hiv.late_act_factor is 1");
  keys.ignore_if(keys.amount("hiv.cd4.fewer_acts") == 0.0, "hiv", {"late_act_factor"},
                 "hiv.cd4.fewer_acts is 0");
}

void note_commercial_sex(const ReadKeys& keys) {
  if (!keys.has("commercial_sex")) return;
  keys.ignore_outside("commercial_sex", Group::of_level(0, 1), "only men visit sex workers");
  keys.ignore_if(keys.has("commercial_sex.hiv_prevalence"), "commercial_sex", {"hiv_ratio"},
                 "commercial_sex.hiv_prevalence replaces it");
  keys.ignore_if(
      !keys.ever("commercial_sex.client_rate"), "commercial_sex",
      {"acts", "condom_use", "risk_per_act", "hiv_ratio", "hiv_prevalence", "infections"},
      "commercial_sex.client_rate is 0");
}

}  // namespace

void note_hiv_keys(const ReadKeys& keys) {
  note_commercial_sex(keys);
  const bool simple = keys.has("infection");
  const std::string table = simple ? "infection" : "hiv";
  if (!keys.ever(table + ".initial_prevalence")) {
    const std::string reason = table + ".initial_prevalence is 0";
    keys.ignore_if(true, table, {"seed_year", "seed_ages", "initial_time_since_infection"}, reason);
    keys.ignore_if(!keys.ever("commercial_sex.hiv_prevalence"), table,
                   {"risk", "cd4", "viral_load", "death_rate", "acute_duration", "late_act_factor",
                    "recovery_rate"},
                   reason);
  }
  if (simple) return;
  if (keys.is("hiv.course", "stages")) return note_stages(keys);
  note_risk_terms(keys);
}

}  // namespace epitie
