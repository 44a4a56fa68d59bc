#include "server/offer.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "study/design/plan.hpp"

namespace epitie::server {
namespace {

constexpr int sample_people = 300;
constexpr int sample_years = 10;

/// These only add files to a result folder, or belong to another command.
bool is_about_output(const std::string& key) {
  return key.starts_with("export.") || key.starts_with("diagnosis.") || key == "trial.records";
}

/// A value that differs by group gives a control for each group; a schedule gives none.
void add_controls(ParameterInfo info, const Value* value, std::vector<Control>& controls) {
  if (value == nullptr || (!value->entries() && !value->list())) {
    controls.push_back({std::move(info), value != nullptr ? std::optional(*value) : std::nullopt});
  } else if (value->entries() && !value->is_schedule()) {
    const std::string key = info.key;
    for (const auto& [group, part] : *value->entries()) {
      info.key = key + "." + toml_key(group);
      add_controls(info, &part, controls);
    }
  }
}

std::vector<Control> model_controls(const study::Plan& plan, const Value& keys) {
  const ParameterReader reader(keys);
  plan.read(reader);
  std::vector<Control> controls;
  for (const ParameterInfo& info : reader.table()) {
    using enum ParameterType;
    const bool simple = info.type == number || info.type == whole || info.type == duration ||
                        info.type == rate || info.type == flag || info.type == choice;
    if (simple && !is_about_output(info.key)) {
      add_controls(info, reader.used().find(info.key), controls);
    }
  }
  return controls;
}

/// Whether the model accepts the scenario's own values, without any that its study would set.
bool is_complete(const study::Plan& plan) {
  try {
    plan.read(ParameterReader(plan.base, false));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

Value control_value(const ParameterInfo& info, const std::string& text) {
  if (info.type == ParameterType::flag) {
    if (text == "true" || text == "false") return text == "true";
    throw InputError("{} = {} should be true or false", info.key, text);
  }
  if (info.type == ParameterType::choice) {
    if (std::ranges::count(info.choices, text) > 0) return text;
    throw InputError("{} = {} should be one of: {}", info.key, text, join(info.choices));
  }
  const std::optional<Quantity> quantity = parse_quantity(text);
  if (!quantity) throw InputError("{} = {} should be a number", info.key, text);
  if (quantity->dimension != Dimension::none || text.find('%') != std::string::npos) return text;
  const double amount = quantity->amount;
  const bool whole =
      info.type == ParameterType::whole && amount == std::floor(amount) && std::abs(amount) < 9e15;
  return whole ? Value(static_cast<std::int64_t>(amount)) : Value(amount);
}

/// Checked before the model reads anything, because reading can itself take memory.
void check_limits(const Value& scenario, const std::vector<Control>& controls) {
  const auto amount = [&](const std::string& key) {
    const Value* value = scenario.find(key);
    for (const Control& control : controls) {
      if (value == nullptr && control.info.key == key && control.value) value = &*control.value;
    }
    return value != nullptr ? value->quantity().value_or(Quantity{}).amount : 0.0;
  };
  const auto at_most = [](std::string_view what, double value, double limit) {
    if (value <= limit) return;
    throw InputError("{} is {}, but the explorer takes at most {}; use `epitie run` for more", what,
                     value, limit);
  };
  at_most("replicates", amount("replicates"), max_replicates);
  at_most("trial.burn_in_runs", amount("trial.burn_in_runs"), max_replicates);
  at_most("population.size", amount("population.size"), max_people);
  const double years =
      scenario.child("end_year") != nullptr
          ? std::max(amount("end_year") + 1 - amount("start_year"), amount("years"))
          : amount("years");
  at_most("years", years, max_years);
  at_most("population.size x years x replicates",
          amount("population.size") * years *
              std::max(amount("replicates"), amount("trial.burn_in_runs")),
          max_person_years);
}

}  // namespace

Offer::Offer(std::string offered_as, const Value& whole, const std::vector<Model>& models)
    : name(std::move(offered_as)), model(study::find_model(whole, models)) {
  const study::Plan plan(whole, model);
  title = plan.settings.title;
  for (const char* table :
       {"sweep", "one_way", "rows", "alternatives", "uncertainty", "calibration"}) {
    if (whole.child(table) != nullptr) left_out.emplace_back(table);
  }
  scenario = is_complete(plan) ? plan.base : plan.values(0, plan.central_sample(0), 0);
  scenario.take("export");
  if (scenario.find("trial.records") != nullptr) scenario.set("trial.records", false);
  controls = model_controls(plan, scenario);

  scenario.put("model", model.name);
  if (!title.empty()) scenario.put("title", title);
  if (model.deterministic) return;
  const auto add_setting = [&](const char* key, double value, Range range, const char* help) {
    scenario.put(key, static_cast<std::int64_t>(value));
    controls.push_back({{.key = key, .type = ParameterType::whole, .range = range, .help = help},
                        *scenario.child(key)});
  };
  const auto replicates = static_cast<double>(plan.settings.replicates.value_or(100));
  add_setting("replicates", std::min(replicates, max_replicates), {1, max_replicates},
              "Runs of the scenario");
  add_setting("seed", static_cast<double>(plan.settings.seed), non_negative,
              "Seed of the random numbers");
}

Value Offer::changed(const Changes& changes) const {
  Value result = scenario;
  for (const auto& change : changes) {
    const auto control = std::find_if(controls.begin(), controls.end(), [&](const Control& each) {
      return each.info.key == change.first;
    });
    if (control == controls.end()) {
      throw InputError("{} is not one of the controls of {}", change.first, name);
    }
    set_key(result, change.first, control_value(control->info, change.second));
  }
  check_limits(result, controls);
  return result;
}

Value Offer::network_sample(const Changes& changes) const {
  if (!model.read_diagnosis) throw InputError("the model {} has no network to show", model.name);
  Value sample = changed(changes);
  sample.take("trial");
  sample.take("end_year");
  sample.put("replicates", 1);
  sample.set("population.size", sample_people);
  sample.set("export.ties", true);
  sample.set("export.people", true);
  // A run has to reach the year in which infection is seeded.
  for (int years = sample_years; years <= max_years; years += sample_years) {
    sample.put("years", years);
    if (is_complete(study::Plan(sample, model))) break;
  }
  return sample;
}

}  // namespace epitie::server
