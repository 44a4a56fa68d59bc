#include <algorithm>
#include <cmath>

#include "core/parameters/layers.hpp"
#include "models/simulator/notices/keys.hpp"

namespace epitie {
namespace {

const Group men = Group::of_level(0, 1);

Group eligible_for(const ReadKeys& keys, const std::string& table) {
  const Value* label = keys.plan.scenario.find(table + ".eligible");
  if (label == nullptr || !label->text() || *label == Value("none")) return {};
  return keys.plan.population->vocabulary.group(keys.in, table + ".eligible", *label->text());
}

/// Where `uptake_rate` is not given, a programme enrols at once.
void warn_of_partial_uptake(const ReadKeys& keys, const std::string& table, const Group& eligible) {
  const Varying* uptake = keys.plan.values.find(table + ".uptake_rate");
  const Varying* coverage = keys.plan.values.find(table + ".coverage");
  if (uptake == nullptr || coverage == nullptr || uptake->statements.empty()) return;
  // An alternative leaves the rest as in its baseline, and a rate of 0 only ends a programme.
  const Value* written = keys.plan.scenario.find(table + ".uptake_rate");
  const auto has_a_pace = [](const Varying::Part& part) {
    const auto is_pace = [](double rate) { return rate > 0 && std::isfinite(rate); };
    return is_pace(part.schedule.before) || std::ranges::any_of(part.schedule.values, is_pace);
  };
  if (written->layer == alternative_layer || std::ranges::none_of(uptake->parts, has_a_pace))
    return;
  std::vector<double> years{keys.plan.start_year};
  for (const Varying* value : {uptake, coverage}) {
    for (const Varying::Part& part : value->parts) {
      for (const double year : part.schedule.years) years.insert(years.end(), {year, year + 0.01});
    }
  }
  std::vector<Group> narrower;
  for (const Varying::Part& rate : uptake->parts) {
    std::vector<Group> taken = narrower;
    for (const Varying::Part& share : coverage->parts) {
      const Group both = rate.group.within(share.group);
      const auto is_at_once = [&](double year) {
        return year >= keys.plan.start_year && year < keys.end_year() &&
               std::isinf(rate.schedule.at(year)) && share.schedule.at(year) > 0;
      };
      if (rate.group.overlaps(share.group) && both.overlaps(eligible) &&
          std::ranges::any_of(years, is_at_once) &&
          keys.plan.network_vocabulary.is_likely(both.within(eligible), taken)) {
        return keys.in.warn(table + ".uptake_rate",
                            "leaves out some people or years that have a coverage, and there it is "
                            "reached at once. Give them a rate, as `other` or `before`");
      }
      taken.push_back(share.group);
    }
    narrower.push_back(rate.group);
  }
}

/// Returns whether anyone uses it.
bool note_prep(const ReadKeys& keys, const std::string& table, bool on_trial) {
  const Group eligible = eligible_for(keys, table);
  const bool reaches_some = keys.plan.population->vocabulary.has_someone(eligible);
  keys.ignore_if(!reaches_some, table, {"coverage"},
                 fmt::format("nobody is in {}.eligible", table));
  for (const char* key : {".coverage", ".uptake_rate", ".dropout_rate", ".adherence"}) {
    keys.ignore_outside(table + key, eligible,
                        fmt::format("nobody in that group is in {}.eligible", table));
  }
  const bool used = keys.ever(table + ".coverage", eligible);
  const std::string unused = fmt::format("{}.coverage is 0 throughout", table);
  for (const char* key : {"eligible", "adherence", "full_adherers", "dose_period"}) {
    keys.ignore_if(!used && on_trial, table, {key},
                   fmt::format("{}; the trial's participants follow trial.{}", unused, key));
  }
  keys.ignore_if(
      !used, table,
      {"eligible", "uptake_rate", "dropout_rate", "adherence", "full_adherers", "dose_period"},
      unused);
  keys.ignore_if(!used && !on_trial, table, {"efficacy"}, unused);
  keys.ignore_if(keys.span(table + ".adherence", eligible).low == 1, table,
                 {"full_adherers", "dose_period"}, fmt::format("{}.adherence is 1", table));
  warn_of_partial_uptake(keys, table, eligible);
  return used;
}

void note_circumcision(const ReadKeys& keys, bool on_trial) {
  keys.ignore_outside("circumcision", men, "only men are circumcised");
  const bool of_adults = keys.ever("circumcision.adults.coverage", men);
  const bool at_all = of_adults || keys.ever("circumcision.coverage", men);
  keys.ignore_if(!of_adults, "circumcision.adults", {"uptake_rate"},
                 "circumcision.adults.coverage is 0 throughout");
  keys.ignore_if(!of_adults, "costs", {"circumcision"},
                 "it is the price of circumcision.adults, whose coverage is 0 throughout");
  keys.ignore_if(!at_all && !on_trial, "circumcision", {"efficacy"}, "nobody is circumcised");
  keys.ignore_if(!at_all && !on_trial, "population.inherit", {"circumcision"},
                 "nobody is circumcised");
  warn_of_partial_uptake(keys, "circumcision.adults", men);
}

void note_care(const ReadKeys& keys) {
  const bool by_coverage = keys.ever("art.coverage");
  const bool tests = keys.ever("cascade.testing_rate");
  const bool waits = tests || (by_coverage && keys.ever("cascade.dropout_rate"));
  const bool by_cascade = waits && keys.ever("cascade.start_rate");
  const std::string_view untreated = "nobody starts ART, by art.coverage or by the cascade";
  keys.ignore_if(
      !by_coverage, "art",
      {"rule", "cd4", "surplus", "full_adherers", "partial_adherence", "adherence_period"},
      "art.coverage is 0 throughout");
  keys.ignore_if(keys.span("art.full_adherers").low == 1, "art",
                 {"partial_adherence", "adherence_period"}, "art.full_adherers is 1");
  keys.ignore_if(!waits, "cascade", {"start_rate"},
                 "cascade.testing_rate is 0, so nobody waits to start");
  keys.ignore_if(!by_cascade, "cascade", {"suppression"}, "nobody starts ART through the cascade");
  keys.ignore_if(!tests, "costs", {"test"}, "cascade.testing_rate is 0 throughout");
  const bool nobody = !by_coverage && !by_cascade;
  keys.ignore_if(
      nobody, "art",
      {"cd4_gain_female", "cd4_gain_male", "suppressed_viral_load", "time_to_suppression"},
      untreated);
  keys.ignore_if(nobody, "cascade", {"dropout_rate"}, untreated);
  keys.ignore_if(nobody, "costs", {"art", "disability.art"}, untreated);
  keys.ignore_if(nobody, "hiv.stages", {"art_efficacy"}, untreated);
  for (const LayerSpec& layer : keys.plan.network.layers) {
    const std::string table = subkey("network", layer.name);
    keys.ignore_if(nobody || keys.has("infection"), table, {"art_homophily"}, "nobody is on ART");
    keys.ignore_if((!by_coverage && !tests) || keys.has("infection"), table, {"serosorting"},
                   "nobody is diagnosed");
  }
}

void note_trial(const ReadKeys& keys, const TrialDesign& trial) {
  keys.ignore_outside("trial", trial.eligible, "nobody in that group is in trial.eligible");
  keys.ignore_if(keys.span("trial.adherence", trial.eligible).low == 1, "trial",
                 {"full_adherers", "dose_period"}, "trial.adherence is 1");
  keys.ignore_if(!trial.of_prep, "trial", {"full_adherers", "dose_period"},
                 "circumcision is done once");
  const std::string price = trial.of_prep ? "costs.prep" : "costs.circumcision";
  if (keys.has(price) && !keys.has("costs.other")) {
    keys.in.warn(price,
                 "is not charged for the trial's participants. Give the trial's yearly cost as "
                 "costs.other, or 0 to leave it out");
  }
}

/// [infection] takes the place of HIV, but a trial of PrEP still takes its efficacy from [prep].
void note_tables_of_hiv(const ReadKeys& keys, bool trial_of_prep) {
  const std::string_view reason = "[infection] takes the place of HIV";
  for (const char* table : {"hiv", "art", "cascade", "circumcision", "costs"})
    keys.in.ignore(table, reason);
  for (const std::string& name : keys.in.section("prep").names("key")) {
    keys.ignore_if(name != "efficacy" || !trial_of_prep, "prep", {toml_key(name)}, reason);
  }
  keys.ignore_if(true, "population.inherit", {"circumcision"}, reason);
}

}  // namespace

void note_programme_keys(const ReadKeys& keys, const std::optional<TrialDesign>& trial) {
  const bool trial_of_prep = trial && trial->of_prep;
  if (keys.has("infection")) note_tables_of_hiv(keys, trial_of_prep);
  if (trial) note_trial(keys, *trial);
  keys.ignore_if(!note_prep(keys, "prep", trial_of_prep), "costs", {"prep"},
                 "prep.coverage is 0 throughout");
  keys.ignore_if(!note_prep(keys, "prep.long_acting", false), "costs", {"long_acting_prep"},
                 "prep.long_acting.coverage is 0 throughout");
  note_circumcision(keys, trial && !trial->of_prep);
  note_care(keys);
  const double from = keys.amount("costs.from_year").value_or(keys.plan.start_year);
  keys.ignore_if(
      from >= keys.end_year(), "costs", {""},
      fmt::format("costs.from_year is {:g}, and the run ends in {:.6g}", from, keys.end_year()));
}

}  // namespace epitie
