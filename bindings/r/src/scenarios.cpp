#include "calls.h"
#include "core/version.hpp"
#include "io/results/result_folder.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "io/scenario/scenario_file.hpp"
#include "models/models.hpp"
#include "network/foreign_terms.hpp"
#include "study/calibration.hpp"
#include "study/design/checks/overrides.hpp"
#include "study/design/parameter_table.hpp"
#include "study/execution/input_copies.hpp"
#include "study/study.hpp"

namespace epitie::r {
namespace {

Value chosen_scenario(const Call& call) {
  SEXP base = call.objects["scenario"];
  Value scenario = TYPEOF(base) == STRSXP ? load_scenario(text_from(base))
                                          : resolve_extends(value_from(base, "scenario"));
  const Value settings = value_from(call.objects["settings"], "argument");
  set_keys(scenario, *settings.entries());
  return scenario;
}

/// A list in R cannot tell which groups were laid over which, unless the scenario says so.
cpp11::sexp load_for_r(const Call& call) {
  const Value scenario = chosen_scenario(call);
  return to_r(study::with_layers_listed(scenario, study::find_model(scenario, all_models())));
}

template <study::Study::Kind kind>
cpp11::sexp run_study(const Call& call) {
  const Value scenario = chosen_scenario(call);
  return to_r(in_background(call, [&](const study::Options& options) {
    return study::Study(scenario, all_models(), kind, options).run(options);
  }));
}

cpp11::sexp calibrate(const Call& call) {
  const Value scenario = chosen_scenario(call);
  return to_r(in_background(call, [&](const study::Options& options) {
    return study::Calibration(scenario, all_models()).run(options);
  }));
}

cpp11::sexp write_results(const Call& call) {
  Results results = results_from(call.objects["results"]);
  if (results.files.contains("scenario.toml")) {
    study::make_portable(results, study::copy_inputs(results.files.at("scenario.toml")));
  }
  ResultFolder folder(call.text("folder"), {.identity = identity_of(results),
                                            .overwrite = call.in.flag({.key = "overwrite"})});
  results.facts.emplace("version", version());
  folder.write(results);
  return R_NilValue;
}

}  // namespace

Calls scenario_calls() {
  return {
      {"builtin", [](const Call&) { return to_r(builtin_scenarios()); }},
      {"load", load_for_r},
      {"parse",
       [](const Call& call) {
         return to_r(parse_scenario(call.text("text"), {.name = "scenario.toml"}));
       }},
      {"toml",
       [](const Call& call) {
         return to_r(scenario_to_toml(value_from(call.objects["scenario"], "scenario")));
       }},
      {"parameters",
       [](const Call& call) {
         return to_r(study::parameter_table(all_models(), call.text("model")));
       }},
      {"explain_term",
       [](const Call& call) { return to_r(explain_foreign_term(call.text("name")).value_or("")); }},
      {"run", run_study<study::Study::Kind::run>},
      {"diagnose", run_study<study::Study::Kind::diagnose>},
      {"calibrate", calibrate},
      {"write", write_results}};
}

}  // namespace epitie::r
