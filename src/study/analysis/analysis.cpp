#include "study/analysis/analysis.hpp"

#include <algorithm>
#include <cmath>

#include "stats/sensitivity.hpp"

namespace epitie::study {
namespace {

/// Text that is no quantity, such as a choice among the joint draws, counts as constant.
std::vector<double> column_amounts(const Column& column) {
  if (!column.is_text) return column.numbers;
  std::vector<double> amounts;
  amounts.reserve(column.size());
  for (const std::string& text : column.texts) {
    amounts.push_back(parse_quantity(text).value_or(Quantity{}).standard());
  }
  return amounts;
}

std::string why_uncorrelated(const std::string& outcome, const std::vector<double>& values,
                             std::size_t inputs) {
  if (std::adjacent_find(values.begin(), values.end(), std::not_equal_to<>()) == values.end()) {
    return outcome + " is the same in every sample, so it has no partial rank correlations";
  }
  return fmt::format(
      "some partial rank correlations of {} are undefined: the input is constant, other inputs "
      "explain all of it, or under {} samples have different values",
      outcome, inputs + 3);
}

std::vector<std::vector<double>> independent_inputs(const Sampler& sampler, const Table& inputs) {
  std::vector<std::vector<double>> drawn;
  drawn.reserve(inputs.columns.size());
  for (const Column& column : inputs.columns) {
    drawn.push_back(independent_draws(sampler, column_amounts(column)));
  }
  return drawn;
}

/// The variance that chance gives the mean of each sample's runs.
std::vector<double> noise_of_means(const std::vector<double>& runs, std::size_t replicates) {
  std::vector<double> variances;
  for (const double* run = runs.data(); run < runs.data() + runs.size(); run += replicates) {
    const Summary sample = summarise({run, run + replicates});
    variances.push_back(sample.n > 1 ? sample.sd * sample.sd / static_cast<double>(sample.n) : 0);
  }
  return variances;
}

}  // namespace

Table summary_table(std::vector<std::string> leading) {
  leading.insert(leading.end(), {"mean", "sd", "q025", "q25", "median", "q75", "q975", "n"});
  return Table(leading);
}

void add_summary(Table& table, std::vector<Cell> leading, const Summary& summary) {
  for (const double value : {summary.mean, summary.sd, summary.q025, summary.q25, summary.median,
                             summary.q75, summary.q975, static_cast<double>(summary.n)}) {
    leading.emplace_back(value);
  }
  table.add_row(std::move(leading));
}

Table differences(const Units& baseline, const Units& alternative) {
  Table table({"outcome", "baseline", "mean", "difference", "low", "high", "q025", "q975", "n"});
  if (baseline.sampling) add_uncertainty_columns(table);
  for (std::size_t i = 0; i < alternative.outcomes.size(); ++i) {
    const std::string& name = alternative.outcomes[i].name;
    const std::optional<Sampled> changes = subtract(alternative, baseline, name);
    if (!changes) continue;
    const PairedEstimate change = mean_estimate(changes->units);
    const Summary spread = summarise(changes->units);
    std::vector<Cell> row{name, summarise(*baseline.find(name)).mean,
                          summarise(alternative.values[i]).mean};
    row.insert(row.end(), {change.value, change.low, change.high, spread.q025, spread.q975,
                           static_cast<double>(change.n)});
    if (baseline.sampling) append_uncertainty(row, baseline.sampling->of_mean(changes->runs));
    table.add_row(std::move(row));
  }
  return table;
}

Table rate_ratios(const Units& reference, const Units& scenario, const std::string& reference_name,
                  const Warn& warn) {
  Table table({"outcome", "ratio", "low", "high", "n", "reference"});
  if (scenario.sampling) add_uncertainty_columns(table);
  for (std::size_t i = 0; i < scenario.outcomes.size(); ++i) {
    const std::string& name = scenario.outcomes[i].name;
    const std::optional<Sampled> base = reference.sampled(name);
    if (!base) continue;
    PairedEstimate ratio = paired_ratio(scenario.values[i], base->units);
    if (ratio.low < 0) ratio.low = 0;  // a ratio of rates cannot be negative
    if (std::isnan(ratio.value)) warn(name + " has no rate ratio where its reference is 0");
    std::vector<Cell> row{
        name, ratio.value, ratio.low, ratio.high, static_cast<double>(ratio.n), reference_name};
    if (scenario.sampling) {
      UncertaintyInterval uncertain = scenario.sampling->of_ratio(scenario.runs_of(i), base->runs);
      if (uncertain.low < 0) uncertain.low = 0;
      append_uncertainty(row, uncertain);
    }
    table.add_row(std::move(row));
  }
  return table;
}

Table rank_sensitivity(const Sampler& sampler, const Table& inputs, const Units& units,
                       const Warn& warn) {
  const std::vector<std::vector<double>> drawn = independent_inputs(sampler, inputs);
  const auto found = partial_rank_correlations(drawn, units.values);

  Table table({"input", "outcome", "prcc", "low", "high", "p"});
  for (std::size_t input = 0; input < drawn.size(); ++input) {
    for (std::size_t i = 0; i < units.outcomes.size(); ++i) {
      const RankCorrelation& each = found[i][input];
      table.add_row(
          {sampler.keys()[input], units.outcomes[i].name, each.prcc, each.low, each.high, each.p});
      if (!std::isnan(each.prcc) || !units.outcomes[i].headline) continue;
      warn(why_uncorrelated(units.outcomes[i].name, units.values[i], drawn.size()));
    }
  }
  return table;
}

Table sobol_sensitivity(const Plan& plan, const Units& units) {
  Table table(
      {"input", "outcome", "first", "first_low", "first_high", "total", "total_low", "total_high"});
  const std::vector<std::string>& keys = plan.sampler.keys();
  for (std::size_t i = 0; i < units.outcomes.size(); ++i) {
    Random random(plan.settings.seed, 0, "sobol bootstrap");
    const std::vector<SobolIndex> indices =
        sobol_indices(units.values[i], keys.size(), random,
                      units.runs.empty() ? std::vector<double>()
                                         : noise_of_means(units.runs[i], plan.replicates));
    for (std::size_t input = 0; input < keys.size(); ++input) {
      const SobolIndex& each = indices[input];
      table.add_row({keys[input], units.outcomes[i].name, each.first, each.first_low,
                     each.first_high, each.total, each.total_low, each.total_high});
    }
  }
  return table;
}

std::shared_ptr<const SampledRuns> sampling_of(const Plan& plan, const Table& inputs) {
  if (!plan.sampler.active()) return nullptr;
  return std::make_shared<const SampledRuns>(
      plan.model.deterministic
          ? SampledRuns::exact(plan.replicates)
          : SampledRuns(plan.replicates, independent_inputs(plan.sampler, inputs)));
}

}  // namespace epitie::study
