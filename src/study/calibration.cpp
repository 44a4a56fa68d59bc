#include "study/calibration.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "stats/summary.hpp"
#include "study/calibration/fit_tables.hpp"
#include "study/execution/record.hpp"
#include "study/execution/runner.hpp"
#include "study/study.hpp"

namespace epitie::study {
namespace {

Value with_keys(Value scenario, const Value::Entries& values) {
  for (const auto& [key, value] : values) set_key(scenario, key, value);
  return scenario;
}

/// To the digits that the search can vouch for, so that the file reads well.
Value::Entries rounded_values(Value::Entries values, int digits) {
  for (auto& [key, value] : values) {
    const Quantity quantity = value.quantity().value_or(Quantity{});
    if (quantity.amount == std::floor(quantity.amount)) continue;
    const std::string text = fmt::format("{:.{}g}", quantity.amount, digits);
    value = in_unit(quantity, parse_number(text).value_or(quantity.amount));
  }
  return values;
}

std::string calibrated_file(const std::string& record, const Value::Entries& best,
                            const std::string& verdict) {
  std::string text = "# Calibrated by `epitie calibrate`:\n";
  for (const auto& [key, value] : best) {
    text += fmt::format("#   {} = {}\n", toml_key(key), value.to_toml());
  }
  return text + "# " + verdict +
         "\n# To carry the uncertainty into a run, add: --set "
         "uncertainty.draws=PATH/posterior.csv --replicates 1" +
         record.substr(record.find('\n'));
}

}  // namespace

Calibration::Calibration(const Value& scenario, const std::vector<Model>& models,
                         const Options& options, const TableReader& tables)
    : scenario_(scenario), baseline_(scenario) {
  std::vector<std::string> left_aside;
  for (const char* key :
       {"sweep", "one_way", "rows", "alternatives", "uncertainty", "reference", "impact"}) {
    if (baseline_.take(key)) left_aside.push_back(fmt::format("[{}]", key));
  }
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
  const Value::Entries centre = values_at(std::vector<double>(inputs_.size(), 0.5));
  std::set<std::string> files;
  targets_ =
      read_targets(*settings.targets, *plan_->point(0, centre).setups[0], files, warnings_, tables);
  check_bounds();

  if (!model.deterministic) {
    const std::size_t fewest = fewest_runs(inputs_.size(), targets_.size());
    search_runs_ = settings.runs.value_or(std::max(700 * inputs_.size(), fewest));
    if (search_runs_ < fewest) {
      throw InputError("calibration.runs = {} should be at least {} for {} inputs", search_runs_,
                       fewest, inputs_.size());
    }
  }
  scenario_.take("calibration");
  if (!left_aside.empty()) {
    warnings_.push_back(fmt::format("the baseline was calibrated alone; calibrated.toml keeps {}",
                                    join(left_aside)));
  }
  // The whole study is checked now, and not after the search, when calibrated.toml is written.
  const Study whole(with_keys(scenario_, centre), {model}, Study::Kind::run, options, tables);
  Record record = make_record(with_keys(scenario_, centre), whole.plan());
  record.files.merge(files);
  record.scenario.put("calibration",
                      with_absolute_paths(*scenario.child("calibration"), record.files));
  record_ = record.text();
  watch_ = record.watch;
  baseline_.take("calibration");
  // A lone run would not show how far the best fit's mean is from the targets.
  if (!model.deterministic && plan_->replicates == 1) baseline_.put("replicates", 20);
}

Value::Entries Calibration::values_at(const std::vector<double>& point) const {
  Value::Entries values;
  for (std::size_t i = 0; i < point.size(); ++i) {
    values.emplace_back(inputs_[i].key, inputs_[i].at(point[i]));
  }
  return values;
}

void Calibration::check_bounds() const {
  const std::vector<double> centre(inputs_.size(), 0.5);
  for (std::size_t i = 0; i < 2 * inputs_.size(); ++i) {
    std::vector<double> point = centre;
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

Results Calibration::saved_tables(const Journal& journal) const {
  const Point centre = plan_->point(0, values_at(std::vector<double>(inputs_.size(), 0.5)));
  std::vector<std::string> names{"run"};
  for (const Outcome& outcome : centre.setups[0]->outcomes()) names.push_back(outcome.name);
  Results results;
  Table& outcomes = results.tables["search_runs"] = Table(names);
  Table& fits = results.tables["search_targets"] =
      Table({"run", "outcome", "year", "value", "simulated"});
  for (std::uint64_t number = 0, left = journal.size(); left > 0; ++number) {
    if (!journal.has(number)) continue;
    --left;
    const auto label = static_cast<double>(number + 1);
    for (const Run& run : journal.load(number)) {
      if (run.outcomes.size() + 1 != names.size())
        throw RunError("a saved run does not fit its scenario");
      std::vector<Cell> row{label};
      row.insert(row.end(), run.outcomes.begin(), run.outcomes.end());
      outcomes.add_row(std::move(row));
      for (const Target& target : targets_) {
        fits.add_row({label, target.outcome, target.year, target.value, target.in(run)});
      }
    }
  }
  return results;
}

Points Calibration::residuals(Runner& runner, const Points& points, std::size_t replicates,
                              std::string& failure) const {
  // The search has random numbers of its own, so that the runs of the best fit are a fair test.
  constexpr std::uint64_t first_replicate = std::uint64_t{1} << 32;
  const std::size_t before = runner.done();
  Points found(points.size());
  Points values(targets_.size(), std::vector<double>(replicates));
  std::mutex failing;
  const auto note_failure = [&](std::size_t /*point*/) {
    try {
      throw;
    } catch (const std::exception& error) {
      const std::lock_guard lock(failing);
      if (failure.empty()) failure = error.what();
    }
  };
  const auto take = [&](std::size_t run, std::vector<Run>& runs) {
    for (std::size_t i = 0; i < targets_.size(); ++i) {
      values[i][run % replicates] = runs.empty() ? missing : targets_[i].in(runs[0]);
    }
    if ((run + 1) % replicates != 0) return;
    std::vector<double>& point = found[run / replicates];
    for (std::size_t i = 0; i < targets_.size(); ++i) {
      point.push_back((summarise(values[i]).mean - targets_[i].value) / targets_[i].sd);
    }
    if (!std::all_of(point.begin(), point.end(), [](double z) { return std::isfinite(z); }))
      point.clear();
  };
  runner.run({.end = points.size() * replicates,
              .replicates = replicates,
              .saved_from = before,
              .prepare_ahead = plan_->model.deterministic,
              .quick = plan_->model.deterministic,
              .inputs = watch_,
              .make = [&](std::size_t i) { return plan_->point(0, values_at(points[i])); },
              .replicate = [&](std::size_t run) { return first_replicate + before + run; },
              .on_failure = note_failure,
              .take = take});
  return found;
}

Found Calibration::search(Runner& runner) const {
  std::string failure;
  const Objective objective{inputs_.size(), targets_.size(),
                            [&](const Points& points, std::size_t replicates) {
                              return residuals(runner, points, replicates, failure);
                            }};
  Random random(plan_->settings.seed, 0, "calibration");
  const std::size_t samples = plan_->settings.calibration.samples;
  Found found = search_runs_ == 0 ? search_exactly(objective, samples, random)
                                  : search_noisily(objective, search_runs_, samples, random);
  if (found.best.empty()) {
    throw InputError("too little of the range of calibration.inputs can be run: {}",
                     failure.empty() ? "the targets' outcomes are undefined there" : failure);
  }
  return found;
}

Results Calibration::run(const Options& options) const {
  Points fitted(targets_.size());
  Options watching = options;
  watching.on_run = [&](const FinishedRun& finished) {
    for (std::size_t i = 0; i < fitted.size(); ++i)
      fitted[i].push_back(targets_[i].in(finished.run));
    if (options.on_run) options.on_run(finished);
  };
  Runner runner(watching);
  if (search_runs_ > 0) runner.expect(search_runs_ + plan_->replicates);
  const Found found = search(runner);
  const Value::Entries best = rounded_values(values_at(found.best), search_runs_ == 0 ? 8 : 5);
  const std::size_t searched = runner.done();

  watch_.check();
  const Study best_fit(with_keys(baseline_, best), {plan_->model}, Study::Kind::run, options,
                       plan_->table_reader);
  const Study whole(with_keys(scenario_, best), {plan_->model}, Study::Kind::run, options,
                    plan_->table_reader);
  runner.expect(searched + best_fit.runs());
  Results results = best_fit.run(runner, searched);
  results.kind = "calibrate";
  results.facts["search_runs"] = std::to_string(searched);
  results.warnings.insert(results.warnings.end(), warnings_.begin(), warnings_.end());
  add_posterior(results, inputs_, found.posterior, best);
  add_fit(results, targets_, fitted, search_runs_);
  results.files["scenario.toml"] = record_;
  results.files["calibrated.toml"] =
      calibrated_file(whole.record(), best, results.facts["verdict"]);
  return results;
}

}  // namespace epitie::study
