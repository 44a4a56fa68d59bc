#include <algorithm>
#include <array>

#include "core/text.hpp"
#include "models/simulator/notices/keys.hpp"
#include "models/simulator/notices/notices.hpp"

namespace epitie {
namespace {

/// The risk per act of the CD4 course has a term for the mean prevalence of some infections.
void warn_if_counted_twice(const ReadKeys& keys, const CoinfectionSpec& spec) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 11> terms{
      {{"hsv", "hsv2"},
       {"herpes", "hsv2"},
       {"syphilis", "genital_ulcer"},
       {"chancroid", "genital_ulcer"},
       {"ulcer", "genital_ulcer"},
       {"gud", "genital_ulcer"},
       {"trichomon", "trichomoniasis"},
       {"gonorrh", "cervicitis"},
       {"chlamydia", "cervicitis"},
       {"cervicitis", "cervicitis"},
       {"vaginitis", "cervicitis"}}};
  if (keys.has("infection") || keys.is("hiv.course", "stages")) return;
  const std::string own = subkey("cofactors", spec.name) + ".susceptibility";
  if (keys.amount(own).value_or(1) == 1) return;
  const Value* preset = keys.plan.scenario.find(subkey("coinfections", spec.name) + ".preset");
  const std::string names = lower(spec.name + " " + (preset != nullptr ? preset->to_toml() : ""));
  const auto* const term = std::ranges::find_if(
      terms, [&](const auto& each) { return names.find(each.first) != std::string::npos; });
  if (term == terms.end()) return;
  const std::string table = subkey("hiv.risk", term->second);
  if (keys.amount(table + ".log_ratio") == 0.0) return;
  if (keys.amount(table + ".male") == 0.0 && keys.amount(table + ".female") == 0.0) return;
  keys.in.warn(table + ".log_ratio",
               fmt::format("and {} count {} twice: once at its mean prevalence, and once in each "
                           "person. Set the log_ratio to 0",
                           own, spec.name));
}

bool has_cofactor(const ReadKeys& keys, const CoinfectionSpec& spec) {
  const std::string table = subkey("cofactors", spec.name);
  return keys.amount(table + ".infectiousness").value_or(1) != 1 ||
         keys.amount(table + ".susceptibility").value_or(1) != 1;
}

void note_stage_keys(const ReadKeys& keys, const CoinfectionSpec& spec, const std::string& table) {
  for (const CoinfectionStage& stage : spec.stages) {
    const std::string own = subkey(table + ".stages", stage.name);
    keys.ignore_if(keys.has(own + ".risk_from_female") && keys.has(own + ".risk_from_male"), own,
                   {"risk_per_act"}, "risk_from_female and risk_from_male replace it");
    keys.ignore_if(std::isinf(stage.duration), own, {"distribution"}, "the stage lasts for life");
  }
}

void note_coinfection(const ReadKeys& keys, const CoinfectionSpec& spec) {
  using Activity = CoinfectionStage::Activity;
  const auto is_ever = [&](Activity activity) {
    return std::any_of(spec.stages.begin() + 1, spec.stages.end(),
                       [&](const CoinfectionStage& stage) { return stage.activity == activity; });
  };
  const std::string table = subkey("coinfections", spec.name);
  const std::string cofactor = subkey("cofactors", spec.name);
  const bool closed = keys.plan.population->turnover == Population::Turnover::closed;
  keys.ignore_if(closed, table, {"entry_prevalence"}, "population.turnover is \"closed\"");
  const bool brought = keys.ever(table + ".initial_prevalence") ||
                       (!closed && keys.ever(table + ".entry_prevalence"));
  const bool present = brought || spec.from_bites ||
                       keys.ever(subkey("commercial_sex.infections", spec.name) + ".prevalence");
  const std::string absent = fmt::format("nobody starts with {}, or brings it in", spec.name);
  keys.ignore_if(!brought, table, {"initial_stage"}, absent);
  keys.ignore_if(!present, table, {"stages", "first_stage", "episodes", "treatment"}, absent);
  keys.ignore_if(!present, cofactor, {""}, absent);
  keys.ignore_if(!is_ever(Activity::in_episodes), table, {"episodes"},
                 "no stage is active \"in-episodes\"");
  keys.ignore_if(!has_cofactor(keys, spec), cofactor, {"when"}, "both of its multipliers are 1");
  keys.ignore_if(!has_cofactor(keys, spec), table, {"treatment.suppression"},
                 fmt::format("[{}] gives it no effect on HIV", cofactor));
  keys.ignore_if(!is_ever(Activity::in_episodes) && !is_ever(Activity::never), cofactor, {"when"},
                 "every stage is always active");
  keys.ignore_if(!is_ever(Activity::always) && !is_ever(Activity::in_episodes) &&
                     !keys.is(cofactor + ".when", "infected"),
                 cofactor, {""}, "no stage is ever active");
  if (!has_cofactor(keys, spec) || keys.is(cofactor + ".when", "infected")) {
    const std::string reason =
        fmt::format("no multiplier of [{}] depends on when it is active", cofactor);
    keys.in.ignore(table + ".episodes", reason);
    for (const CoinfectionStage& stage : spec.stages) {
      keys.in.ignore(subkey(table + ".stages", stage.name) + ".active", reason);
    }
  }
  keys.ignore_if(keys.amount(cofactor + ".infectiousness").value_or(1) == 1, table,
                 {"episodes.rate_with_hiv"}, fmt::format("{}.infectiousness is 1", cofactor));
  note_stage_keys(keys, spec, table);
  if (present) warn_if_counted_twice(keys, spec);
}

}  // namespace

void note_coinfection_keys(const ParameterReader& in, const Plan& plan,
                           const CoinfectionSpecs& specs) {
  if (in.cataloguing() || plan.purpose != Plan::Purpose::epidemic) return;
  const ReadKeys keys{in, plan};
  keys.ignore_if(specs.all.empty(), "coinfections", {""}, "[coinfections] declares no infection");
  keys.ignore_if(specs.step == 0, "coinfections", {"condoms"},
                 "coinfections.timing is not \"steps\"");
  const auto cofactors = std::ranges::count_if(
      specs.all, [&](const CoinfectionSpec& spec) { return has_cofactor(keys, spec); });
  keys.ignore_if(cofactors == 0 || (cofactors == 1 && keys.is("cofactors.combine", "product")),
                 "cofactors", {"combine"}, "there are no two cofactors to combine");
  for (const CoinfectionSpec& spec : specs.all) note_coinfection(keys, spec);
}

}  // namespace epitie
