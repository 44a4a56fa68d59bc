#include "study/analysis/collector.hpp"

#include <algorithm>
#include <cmath>

#include "core/outcome_names.hpp"
#include "core/run_sampling.hpp"
#include "core/text.hpp"
#include "study/analysis/notes.hpp"

namespace epitie::study {
namespace {

/// Incidence always has ratios; a `[reference]` asks for those of the other rates too.
Units rates_among(const Units& units, bool all) {
  Units rates{.sampling = units.sampling};
  for (std::size_t i = 0; i < units.outcomes.size(); ++i) {
    const Outcome& outcome = units.outcomes[i];
    if (outcome.name != "incidence" && !(all && outcome.scale == Scale::per_person_year)) continue;
    rates.add({.name = outcome.name}, units.runs_of(i));
  }
  return rates;
}

void add_outcome_uncertainty(Table& summary, const Units& units, const Plan& plan) {
  Table more;
  add_uncertainty_columns(more);
  for (std::size_t i = 0; i < units.outcomes.size(); ++i) {
    std::vector<Cell> row;
    append_uncertainty(row, units.sampling->of_mean(independent_draws(
                                plan.sampler, units.runs_of(i), plan.replicates)));
    more.add_row(std::move(row));
  }
  summary.columns.insert(summary.columns.end(), more.columns.begin(), more.columns.end());
}

template <typename EntriesOf>
Table inputs_by_sample(const Sampler& sampler, EntriesOf entries_of) {
  Table inputs(sampler.keys());
  for (std::size_t sample = 0; sampler.active() && sample < sampler.size(); ++sample) {
    const Value::Entries values = entries_of(sample);
    for (std::size_t i = 0; i < values.size(); ++i)
      inputs.columns[i].push(to_cell(values[i].second));
  }
  return inputs;
}

}  // namespace

Collector::Collector(const Plan& plan, const Options& options, Runs runs)
    : plan_(plan), options_(options), taken_(runs), stack_(plan.columns(), options) {}

Warn Collector::warn_in(const std::string& scenario) {
  return [this, scenario](const std::string& message) { warnings_.add(message, scenario); };
}

void Collector::list_outcomes(const std::vector<Outcome>& outcomes, const std::string& file) {
  for (const Outcome& outcome : outcomes) {
    if (!listed_.emplace(file, outcome.name).second) continue;
    dictionary_.add_row({outcome.name, file, scale_name(outcome.scale),
                         outcome.headline ? 1.0 : 0.0, outcome.help});
  }
}

void Collector::begin_scenario() {
  arms_.clear();
  Point point = plan_.typical_point(scenario_);
  if (taken_ == Runs::all) {
    // Every scenario takes the same quantiles of its inputs, so the first's serve for all.
    if (!sampling_) sampling_ = sampling_of(plan_, drawn_inputs());
    if (point.setups.size() > 1) comparisons_.emplace(plan_, point, sampling_);
  }
  for (std::unique_ptr<Setup>& setup : point.setups) {
    Arm arm{.labels = plan_.labels(scenario_, arms_.size()),
            .name = plan_.describe(scenario_, arms_.size()),
            .outcomes = setup->outcomes(),
            .series_outcomes = setup->series_outcomes(),
            .years = setup->series_years(),
            .series = SeriesStore(0)};
    arm.setup = std::move(setup);
    arm.series = SeriesStore(arm.years.size() * arm.series_outcomes.size());
    arm.runs.reserve(plan_.runs_per_scenario());
    list_outcomes(arm.outcomes, "summary");
    list_outcomes(arm.series_outcomes, "series");
    arms_.push_back(std::move(arm));
  }
}

void Collector::keep(Arm& arm, Run& run) {
  if (run.workings.lists.empty()) arm.setup->upgrade(run);
  if (run.outcomes.size() != arm.outcomes.size() ||
      run.series.size() != arm.years.size() * arm.series_outcomes.size()) {
    throw InputError("{}", unlike_samples);
  }
  for (std::size_t i = 0; i < run.outcomes.size(); ++i) {
    if (!std::isinf(run.outcomes[i])) continue;
    run.outcomes[i] = missing;
    run.warnings.push_back(arm.outcomes[i].name + " is infinite, and is left empty");
  }
  std::replace_if(
      run.series.begin(), run.series.end(), [](double value) { return std::isinf(value); },
      missing);
  arm.series.add(run.series);
  for (const std::string& warning : run.warnings) warnings_.add(warning, arm.name);
  for (auto& [name, table] : run.details) {
    const std::vector<double> replicate(table.rows(), static_cast<double>(replicates_.back()));
    table.columns.insert(table.columns.begin(), {.name = "replicate", .numbers = replicate});
    stack_.add(name, arm.labels, std::move(table));
  }
  drop_burden(run);
  if (plan_.sampler.active() && !plan_.model.deterministic) mark_sampling(run);
  arm.runs.push_back({.outcomes = std::move(run.outcomes),
                      .working = std::move(run.working),
                      .workings = std::move(run.workings)});
}

void Collector::mark_sampling(Run& run) const {
  const Sampler& sampler = plan_.sampler;
  const std::size_t sample = (replicates_.back() - 1) / plan_.replicates;
  const std::size_t block = sampler.sobol() ? sample / (sampler.keys().size() + 2) : sample;
  const bool counts = taken_ == Runs::all && is_independent(sampler, sample);
  run.workings.add(run_sampling, {static_cast<double>(block),
                                  counts ? static_cast<double>(plan_.replicates) : 0});
}

void Collector::take(std::size_t run, std::vector<Run>& runs) {
  const std::size_t replicate = run % plan_.runs_per_scenario() + 1;
  const std::size_t scenario = run / plan_.runs_per_scenario();
  if (scenario != scenario_) end_scenario();
  scenario_ = scenario;
  if (replicates_.empty()) begin_scenario();
  replicates_.push_back(replicate);
  if (comparisons_) comparisons_->take((replicate - 1) / plan_.replicates, runs);
  for (std::size_t i = 0; i < arms_.size(); ++i) {
    if (options_.on_run) options_.on_run({scenario_, i, replicate, *arms_[i].setup, runs.at(i)});
    keep(arms_[i], runs.at(i));
  }
  if (replicate == plan_.runs_per_scenario()) end_scenario();
}

Table Collector::drawn_inputs() const {
  return inputs_by_sample(plan_.sampler,
                          [&](std::size_t sample) { return plan_.sampled(scenario_, sample); });
}

Table Collector::sampled_inputs(std::size_t arm) const {
  return inputs_by_sample(
      plan_.sampler, [&](std::size_t sample) { return plan_.used_sample(scenario_, sample, arm); });
}

Units Collector::add_outcomes(const Arm& arm, const Table& inputs) {
  const bool sampled = plan_.sampler.active();
  Table rows(inputs.names());
  if (sampled) rows.columns.push_back({.name = "sample"});
  rows.columns.push_back({.name = "replicate"});
  for (const std::size_t replicate : replicates_) {
    const std::size_t sample = (replicate - 1) / plan_.replicates;
    for (std::size_t i = 0; i < inputs.columns.size(); ++i) {
      rows.columns[i].push(inputs.columns[i].cell(sample));
    }
    if (sampled) rows.columns[inputs.columns.size()].push(static_cast<double>(sample + 1));
    rows.columns.back().push(static_cast<double>(replicate));
  }

  Table summary = summary_table({"outcome"});
  Units units{.sampling = sampling_};
  for (std::size_t i = 0; i < arm.outcomes.size(); ++i) {
    Column& column = rows.columns.emplace_back(Column{.name = arm.outcomes[i].name});
    column.numbers.reserve(arm.runs.size());
    for (const Run& run : arm.runs) column.numbers.push_back(run.outcomes[i]);
    add_summary(summary, {column.name}, summarise(column.numbers));
    if (taken_ == Runs::all) units.add(arm.outcomes[i], column.numbers);
  }
  if (sampling_) add_outcome_uncertainty(summary, units, plan_);
  stack_.add("replicates", arm.labels, std::move(rows));
  stack_.add("summary", arm.labels, std::move(summary));
  return units;
}

void Collector::add_series(const Arm& arm) {
  Table series = summary_table({"year", "outcome"});
  std::size_t position = 0;
  for (const double year : arm.years) {
    for (const Outcome& outcome : arm.series_outcomes) {
      add_summary(series, {year, outcome.name}, summarise(arm.series.column(position++)));
    }
  }
  if (position > 0) stack_.add("series", arm.labels, std::move(series));
}

void Collector::add_conclusions(const Arm& arm) {
  Results concluded = arm.setup->conclude(arm.runs);
  for (auto& [name, table] : concluded.tables) stack_.add(name, arm.labels, std::move(table));
  for (const std::string& warning : concluded.warnings) warnings_.add(warning, arm.name);
  std::vector<std::string> names = split(results_.facts["model_tables"], ',');
  std::erase(names, "");
  for (const auto& [name, table] : concluded.tables) {
    if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
  }
  results_.facts["model_tables"] = join(names, ",");
  if (concluded.facts.contains("about")) {
    about_.add(concluded.facts.at("about"));
    results_.facts["about"] = about_.sentence();
  }
  results_.facts.merge(concluded.facts);
  results_.files.merge(concluded.files);
}

/// Leaves only the independent units.
void Collector::add_sensitivity(const Arm& arm, const Table& inputs, Units& units) {
  if (plan_.sampler.sobol()) {
    stack_.add("sobol", arm.labels, sobol_sensitivity(plan_, units));
    if (plan_.replicates == 1 && !plan_.model.deterministic) {
      warnings_.add(
          "with one run of each sample, chance in the runs adds to every total index in sobol.csv "
          "and takes from every first-order one; set replicates = 2 or more, and it is taken out",
          "");
    }
  }
  units.keep_independent(plan_.sampler);
  stack_.add("sensitivity", arm.labels,
             rank_sensitivity(plan_.sampler, inputs, units, warn_in(arm.name)));
}

Comparisons::AddTable Collector::table_adder() {
  return [this](const std::string& name, std::size_t arm, Table table) {
    stack_.add(name, arms_[arm].labels, std::move(table));
  };
}

void Collector::end_scenario() {
  if (replicates_.empty()) return;
  const Table drawn = drawn_inputs();
  Units baseline;
  for (std::size_t i = 0; i < arms_.size(); ++i) {
    const Arm& arm = arms_[i];
    Units units = add_outcomes(arm, i == 0 ? drawn : sampled_inputs(i));
    add_series(arm);
    add_conclusions(arm);
    if (taken_ == Runs::some) continue;
    if (plan_.sampler.active()) add_sensitivity(arm, drawn, units);
    if (!plan_.reference.empty()) {
      rates_.push_back(rates_among(units, plan_.settings.reference.has_value()));
    }
    if (i == 0) {
      baseline = std::move(units);
    } else {
      comparisons_->compare(i, baseline, units, table_adder(), warn_in(arm.name));
    }
  }
  if (comparisons_) comparisons_->finish(table_adder());
  comparisons_.reset();
  replicates_.clear();
}

void Collector::add_ratios() {
  const std::size_t arms = plan_.alternatives.levels.size();
  // Nobody chose the default reference, so its being 0 is no cause for a warning.
  const Warn ignore = [](const std::string&) {};
  for (std::size_t i = 0; i < rates_.size(); ++i) {
    if (rates_[i].outcomes.empty()) continue;
    std::vector<std::size_t> levels = plan_.levels(i / arms);
    for (std::size_t axis = 0; axis < levels.size(); ++axis) {
      levels[axis] = plan_.reference[axis].value_or(levels[axis]);
    }
    const std::size_t reference = plan_.scenario_at(levels);
    stack_.add(
        "ratios", plan_.labels(i / arms, i % arms),
        rate_ratios(rates_[reference * arms + i % arms], rates_[i], plan_.describe(reference),
                    plan_.settings.reference ? warn_in(plan_.describe(reference)) : ignore));
  }
}

Results Collector::finish() {
  end_scenario();
  arms_.clear();
  add_ratios();
  stack_.finish(results_);
  results_.tables["outcomes"] = std::move(dictionary_);
  results_.warnings = plan_.warnings;
  warnings_.append_to(results_.warnings);
  if (taken_ == Runs::all) add_notes(plan_, results_);
  return std::move(results_);
}

}  // namespace epitie::study
