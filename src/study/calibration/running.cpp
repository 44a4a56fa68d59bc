// The part of `Calibration` that runs the model. `study/calibration.cpp` reads and checks it.

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "stats/summary.hpp"
#include "study/calibration.hpp"
#include "study/calibration/fit_tables.hpp"
#include "study/calibration/input_warnings.hpp"
#include "study/execution/runner.hpp"
#include "study/study.hpp"

namespace epitie::study {
namespace {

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

/// The value itself, in which a model is smoother than in a quantile that crowds the tails.
double smooth_coordinate(const Input& input, double share) {
  const double amount = input.distribution.quantile(share);
  const double used = input.whole ? std::round(amount) : amount;
  return input.written.child("log_uniform") != nullptr ? std::log(std::max(used, amount / 2))
                                                       : used;
}

/// The first of the points that lies in or beside the box that holds the posterior.
Points::const_iterator first_near(const Points& points, const Points& posterior) {
  std::vector<double> low = posterior.front();
  std::vector<double> high = low;
  for (const std::vector<double>& draw : posterior) {
    for (std::size_t i = 0; i < draw.size(); ++i) {
      low[i] = std::min(low[i], draw[i]);
      high[i] = std::max(high[i], draw[i]);
    }
  }
  return std::find_if(points.begin(), points.end(), [&](const std::vector<double>& point) {
    for (std::size_t i = 0; i < point.size(); ++i) {
      const double margin = std::max(0.05, (high[i] - low[i]) / 2);
      if (point[i] < low[i] - margin || point[i] > high[i] + margin) return false;
    }
    return true;
  });
}

}  // namespace

Results Calibration::saved_tables(const Journal& journal) const {
  const Point typical = plan_->point(0, values_at(centre()));
  std::vector<std::string> names{"run"};
  for (const Outcome& outcome : typical.setups[0]->outcomes()) names.push_back(outcome.name);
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
                              bool paired, std::string& failure) const {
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
  runner.run(
      {.end = points.size() * replicates,
       .replicates = replicates,
       .saved_from = before,
       .prepare_ahead = plan_->model.deterministic,
       .quick = plan_->model.deterministic,
       .inputs = watch_,
       .make = [&](std::size_t i) { return plan_->point(0, values_at(points[i])); },
       .replicate = [&](std::size_t run) { return first_replicate + before + (paired ? 0 : run); },
       .on_failure = note_failure,
       .take = take});
  return found;
}

Found Calibration::search(Runner& runner, std::vector<std::string>& warnings) const {
  std::string failure;
  std::size_t tried = 0;
  Points failed;
  const Objective objective{
      .inputs = inputs_.size(),
      .targets = targets_.size(),
      .residuals =
          [&](const Points& points, std::size_t replicates) {
            Points found = residuals(runner, points, replicates, false, failure);
            tried += points.size();
            for (std::size_t i = 0; i < points.size(); ++i) {
              if (found[i].empty()) failed.push_back(points[i]);
            }
            return found;
          },
      .paired_residuals =
          [&](const Points& points) { return residuals(runner, points, 1, true, failure); },
      .coordinate = [&](std::size_t i,
                        double share) { return smooth_coordinate(inputs_[i], share); }};
  Random random(plan_->settings.seed, 0, "calibration");
  const std::size_t samples = plan_->settings.calibration.samples;
  Found found = search_runs_ == 0 ? search_exactly(objective, samples, random)
                                  : search_noisily(objective, search_runs_, samples, random);
  if (found.best.empty()) {
    throw InputError("too little of the range of calibration.inputs can be run: {}",
                     failure.empty() ? "the targets' outcomes are undefined there" : failure);
  }
  // Failures do no harm in the far tails of a prior, or where the data rule the inputs out anyway.
  const auto near = first_near(failed, found.posterior);
  if (100 * failed.size() > tried && near != failed.end()) {
    const std::string obstacle = obstacle_at(*near, runner.options());
    warnings.push_back(fmt::format(
        "{} of the {} sets of inputs that were tried gave no result, and the posterior takes such "
        "inputs as impossible; narrow calibration.inputs to what can be run. One near the "
        "posterior: {}",
        failed.size(), tried,
        obstacle.empty() ? "a run failed, or a target's outcome was undefined" : obstacle));
  }
  for (const std::size_t i : found.inert) {
    warnings.push_back(inert_warning(inputs_[i], "changes none of the targets' outcomes"));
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
  if (search_runs_ > 0) runner.expect(search_runs_ + check_runs_);
  std::vector<std::string> warnings = warnings_;
  const Found found = search(runner, warnings);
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
  if (!columns_read_.empty()) results.facts["columns"] = join(columns_read_, "\n");
  results.facts["search_runs"] = std::to_string(searched);
  // A key that does nothing in the baseline may be there for an alternative.
  const std::vector<std::string>& of_baseline = best_fit.plan().warnings;
  std::erase_if(results.warnings, [&](const std::string& warning) {
    return std::find(of_baseline.begin(), of_baseline.end(), warning) != of_baseline.end();
  });
  std::ranges::copy(whole.plan().warnings, std::back_inserter(warnings));
  results.warnings.insert(results.warnings.begin(), warnings.begin(), warnings.end());
  add_posterior(results, inputs_, found.posterior, best);
  add_fit(results, targets_, fitted, search_runs_, found, inputs_);
  results.files["scenario.toml"] = record_;
  results.files["calibrated.toml"] =
      calibrated_file(whole.record(), best, results.facts["verdict"]);
  return results;
}

}  // namespace epitie::study
