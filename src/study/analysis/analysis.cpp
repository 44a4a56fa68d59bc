#include "study/analysis/analysis.hpp"

#include <algorithm>
#include <cmath>

#include "stats/sensitivity.hpp"

namespace epitie::study {
namespace {

std::vector<double> subtract(const std::vector<double>& a, const std::vector<double>& b) {
  std::vector<double> result(a.size());
  std::transform(a.begin(), a.end(), b.begin(), result.begin(), std::minus<>());
  return result;
}

std::vector<double> independent_draws(const Sampler& sampler, const std::vector<double>& values) {
  if (!sampler.sobol()) return values;
  std::vector<double> kept;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i % (sampler.keys().size() + 2) < 2) kept.push_back(values[i]);
  }
  return kept;
}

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

}  // namespace

const std::vector<double>* Units::find(const std::string& outcome) const {
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    if (outcomes[i].name == outcome) return &values[i];
  }
  return nullptr;
}

void Units::keep_independent(const Sampler& sampler) {
  for (std::vector<double>& each : values) each = independent_draws(sampler, each);
}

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
  for (std::size_t i = 0; i < alternative.outcomes.size(); ++i) {
    const std::vector<double>& values = alternative.values[i];
    const std::vector<double>* base = baseline.find(alternative.outcomes[i].name);
    if (base == nullptr) continue;
    const PairedEstimate change = paired_difference(values, *base);
    const Summary spread = summarise(subtract(values, *base));
    table.add_row({alternative.outcomes[i].name, summarise(*base).mean, summarise(values).mean,
                   change.value, change.low, change.high, spread.q025, spread.q975,
                   static_cast<double>(change.n)});
  }
  return table;
}

Table impact(const Units& baseline, const Units& alternative, const Warn& warn) {
  Table table({"measure", "estimate", "low", "high", "n"});
  const auto add = [&](const std::string& measure, const PairedEstimate& estimate) {
    table.add_row(
        {measure, estimate.value, estimate.low, estimate.high, static_cast<double>(estimate.n)});
  };
  const auto averted = [&](const std::string& outcome) {
    const std::vector<double>* before = baseline.find(outcome);
    const std::vector<double>* after = alternative.find(outcome);
    if (before == nullptr || after == nullptr) return std::vector<double>{};
    add(outcome + "_averted", paired_difference(*before, *after));
    return subtract(*before, *after);
  };
  const std::vector<double> infections = averted("infections");
  if (!infections.empty()) {
    add("share_of_infections_averted", paired_ratio(infections, *baseline.find("infections")));
  }
  averted("deaths");
  const std::vector<double> dalys = averted("dalys");

  const std::vector<double>* cost = alternative.find("cost");
  const std::vector<double>* base_cost = baseline.find("cost");
  if (cost == nullptr || base_cost == nullptr) return table;
  add("extra_cost", paired_difference(*cost, *base_cost));
  const auto add_cost_per = [&](const std::string& measure, const std::vector<double>& gains) {
    if (gains.empty()) return;
    PairedEstimate ratio = paired_ratio(subtract(*cost, *base_cost), gains);
    if (!(summarise(gains).mean > 0)) {
      ratio = {.n = ratio.n};
      warn(measure + " is undefined: the alternative averts none");
    } else if (ratio.n > 1 && std::isnan(ratio.low)) {
      warn(measure + " has no interval: what is averted cannot be told from 0; add replicates");
    }
    add(measure, ratio);
  };
  add_cost_per("cost_per_infection_averted", infections);
  add_cost_per("cost_per_daly_averted", dalys);
  return table;
}

Table rate_ratios(const Units& reference, const Units& scenario, const std::string& reference_name,
                  const Warn& warn) {
  Table table({"outcome", "ratio", "low", "high", "n", "reference"});
  for (std::size_t i = 0; i < scenario.outcomes.size(); ++i) {
    const std::string& name = scenario.outcomes[i].name;
    const std::vector<double>* base = reference.find(name);
    if (base == nullptr) continue;
    PairedEstimate ratio = paired_ratio(scenario.values[i], *base);
    if (ratio.low < 0) ratio.low = 0;  // a ratio of rates cannot be negative
    if (std::isnan(ratio.value)) warn(name + " has no rate ratio where its reference is 0");
    table.add_row(
        {name, ratio.value, ratio.low, ratio.high, static_cast<double>(ratio.n), reference_name});
  }
  return table;
}

Table rank_sensitivity(const Sampler& sampler, const Table& inputs, const Units& units,
                       const Warn& warn) {
  std::vector<std::vector<double>> drawn;
  drawn.reserve(inputs.columns.size());
  for (const Column& column : inputs.columns) {
    drawn.push_back(independent_draws(sampler, column_amounts(column)));
  }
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
    const std::vector<SobolIndex> indices = sobol_indices(units.values[i], keys.size(), random);
    for (std::size_t input = 0; input < keys.size(); ++input) {
      const SobolIndex& each = indices[input];
      table.add_row({keys[input], units.outcomes[i].name, each.first, each.first_low,
                     each.first_high, each.total, each.total_low, each.total_high});
    }
  }
  return table;
}

}  // namespace epitie::study
