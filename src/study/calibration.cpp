#include "study/calibration.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/start_check.hpp"
#include "core/text.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "stats/summary.hpp"
#include "study/calibration/fit_tables.hpp"
#include "study/calibration/input_warnings.hpp"
#include "study/execution/record.hpp"
#include "study/execution/runner.hpp"
#include "study/study.hpp"

namespace epitie::study {
namespace {

constexpr std::array varying_tables{"sweep",       "one_way",   "rows",  "alternatives",
                                    "uncertainty", "reference", "impact"};

}  // namespace

Calibration::Calibration(const Value& scenario, const std::vector<Model>& models,
                         const Options& options, const TableReader& tables)
    : scenario_(scenario), baseline_(scenario) {
  for (const char* key : varying_tables) baseline_.take(key);
  const Model& model = find_model(scenario, models);
  plan_ = std::make_shared<const Plan>(baseline_, model, tables);
  const Settings::Calibration& settings = plan_->settings.calibration;
  inputs_ =
      read_inputs("calibration.inputs", settings.inputs.value_or(Value()), model_parameters(model));
  if (inputs_.empty() || !settings.targets) {
    throw InputError(
        "the scenario needs calibration.inputs and calibration.targets, such as:\n  [calibration]\n"
        "  inputs.\"art.coverage\" = {{ uniform = [0.1, 0.5] }}\n"
        "  targets = [{{ outcome = \"prevalence\", value = 0.047, sd = 0.002 }}]");
  }
  for (const Input& input : inputs_) {
    if (std::count(study_keys().begin(), study_keys().end(), key_parts(input.key)[0]) == 0)
      continue;
    refuse("calibration.inputs." + toml_key(input.key), input.written,
           "should name a key of the model");
  }
  const Value::Entries medians = values_at(centre());
  const Point typical = plan_->point(0, medians);
  std::set<std::string> files;
  targets_ = read_targets(*settings.targets, *typical.setups[0], files, warnings_, tables,
                          model.deterministic, &columns_read_);
  check_bounds();

  if (!model.deterministic) {
    const std::size_t fewest = fewest_runs(inputs_.size(), targets_.size());
    search_runs_ = settings.runs.value_or(std::max(700 * inputs_.size(), fewest));
    if (search_runs_ < fewest) {
      throw InputError("calibration.runs = {} should be at least {} for {} inputs", search_runs_,
                       fewest, inputs_.size());
    }
  } else if (settings.runs) {
    warnings_.push_back(fmt::format(
        "calibration.runs = {} has no effect, because the model is deterministic and takes the "
        "runs that it needs; calibration.samples sets the work",
        *settings.runs));
  }
  scenario_.take("calibration");
  const Value central = with_keys(scenario_, medians);
  for (const char* key : varying_tables) {
    const Value* table = central.child(key);
    if (table != nullptr && !(*table == Value())) left_aside_.push_back(fmt::format("[{}]", key));
  }
  // The whole study is checked now, and not after the search, when calibrated.toml is written.
  const Study whole(central, {model}, Study::Kind::run, options, tables);
  centre_warnings_ = whole.plan().warnings;
  std::ranges::copy(whole.plan().columns_read, std::back_inserter(columns_read_));
  const std::vector<double> years = typical.setups[0]->series_years();
  std::ranges::copy(displaced_settings(inputs_, scenario_), std::back_inserter(warnings_));
  std::ranges::copy(
      overridden_inputs(inputs_, whole.plan(), years.empty() ? missing : years.front()),
      std::back_inserter(warnings_));
  Record record = make_record(central, whole.plan());
  record.files.merge(files);
  record.scenario.put("calibration",
                      with_absolute_paths(*scenario.child("calibration"), record.files));
  record_ = record.text();
  watch_ = record.watch;
  baseline_.take("calibration");
  // A lone run would not show how far the best fit's mean is from the targets.
  check_runs_ = !model.deterministic && plan_->replicates == 1 ? 20 : plan_->replicates;
  if (check_runs_ != plan_->replicates) {
    baseline_.put("replicates", static_cast<std::int64_t>(check_runs_));
  }
}

Value::Entries Calibration::values_at(const std::vector<double>& point) const {
  Value::Entries values;
  for (std::size_t i = 0; i < point.size(); ++i) {
    values.emplace_back(inputs_[i].key, inputs_[i].at(point[i]));
  }
  return values;
}

void Calibration::check_bounds() const {
  for (std::size_t i = 0; i < 2 * inputs_.size(); ++i) {
    std::vector<double> point = centre();
    point[i / 2] = i % 2 == 0 ? 1e-4 : 1 - 1e-4;
    const std::string key = toml_key(inputs_[i / 2].key);
    Point end;
    try {
      end = plan_->point(0, values_at(point));
    } catch (const InputError& error) {
      throw InputError(
          "{}\n  at the {} end of calibration.inputs.{}; narrow it, or add `within = [low, high]`",
          error.what(), i % 2 == 0 ? "low" : "high", key);
    }
    for (const Target& target : targets_) {
      if (!target.is_displaced_in(*end.setups[0])) continue;
      throw InputError(
          "calibration.inputs.{} changes which years or outcomes the model gives, so its runs "
          "cannot be matched to the target on {}; fix that key, and calibrate another",
          key, target.outcome);
    }
  }
}

std::string Calibration::identity() const {
  return work_identity("calibrate", record_, plan_->table_reader);
}

std::string Calibration::describe_size() const {
  const auto counted = [](std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
  };
  return fmt::format(
      "Model {}: {} and {}; {} runs to search, then {} of the best fit{}", plan_->model.name,
      counted(inputs_.size(), "input"), counted(targets_.size(), "target"),
      search_runs_ > 0 ? fmt::format("about {}", search_runs_)
                       : fmt::format("tens of times {}", plan_->settings.calibration.samples),
      counted(check_runs_, "run"),
      left_aside_.empty()
          ? ""
          : "\nOnly the baseline is fitted; calibrated.toml keeps " + join(left_aside_));
}

std::string Calibration::obstacle_at(const std::vector<double>& point,
                                     const Options& options) const {
  Workers workers(options.threads);
  Cache own_cache(64);
  try {
    const Point made = plan_->point(0, values_at(point));
    const Context context{.seed = made.seed,
                          .cache = options.cache != nullptr ? options.cache : &own_cache,
                          .stop = options.stop,
                          .parallel = [&](std::size_t count, const Workers::Body& body) {
                            workers.for_each(count, body);
                          }};
    if (auto* check = dynamic_cast<StartCheck*>(made.setups[0].get())) {
      check->check_start(context, true);
    } else {
      made.setups[0]->prepare(context);
    }
  } catch (const InputError& error) {
    return error.what();
  } catch (const RunError& error) {
    return error.what();
  }
  return "";
}

std::vector<std::string> Calibration::early_warnings() const {
  std::vector<std::string> warnings = warnings_;
  std::ranges::copy(centre_warnings_, std::back_inserter(warnings));
  return warnings;
}

std::vector<std::string> Calibration::rehearse(const Options& options) const {
  std::vector<std::string> warnings = early_warnings();
  const Point typical = plan_->point(0, values_at(centre()));
  for (const Input& input : inputs_) {
    const auto is_idle = [&](const Notice& each) { return each.idle && each.key == input.key; };
    if (std::none_of(typical.notices[0].begin(), typical.notices[0].end(), is_idle)) continue;
    warnings.push_back(inert_warning(input, "has no effect on the baseline"));
  }
  const std::string obstacle = obstacle_at(centre(), options);
  if (obstacle.empty()) return warnings;
  // The search passes over inputs that the model refuses, so it can begin if any others will do.
  Random random(plan_->settings.seed, 0, "calibration");
  const Points others = latin_hypercube(8, inputs_.size(), random);
  if (std::none_of(others.begin(), others.end(),
                   [&](const auto& point) { return obstacle_at(point, options).empty(); })) {
    throw InputError("{}\n  at the middle of calibration.inputs, and at {} other places among them",
                     obstacle, others.size());
  }
  warnings.push_back(
      "the middle of calibration.inputs cannot be run, and will count as impossible; narrow them "
      "to what can be. The reason: " +
      obstacle);
  return warnings;
}

}  // namespace epitie::study
