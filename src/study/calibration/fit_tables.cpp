#include "study/calibration/fit_tables.hpp"

#include <cmath>

#include "stats/summary.hpp"
#include "study/calibration/verdict.hpp"
#include "study/design/cells.hpp"

namespace epitie::study {

void add_posterior(Results& results, const std::vector<Input>& inputs, const Points& posterior,
                   const Value::Entries& best) {
  Table sample;
  Table estimates({"input", "unit", "best", "mean", "sd", "q025", "median", "q975", "prior_q025",
                   "prior_q975", "interval"});
  const auto amount = [](const Value& value) {
    return value.quantity().value_or(Quantity{}).amount;
  };
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const Input& input = inputs[i];
    Column& column = sample.columns.emplace_back(Column{.name = input.key});
    std::vector<double> amounts;
    for (const std::vector<double>& point : posterior) {
      const Value value = input.at(point[i]);
      column.push(to_cell(value));
      amounts.push_back(amount(value));
    }
    const Summary spread = summarise(amounts);
    estimates.add_row({input.key, input.unit.unit, amount(best[i].second), spread.mean, spread.sd,
                       spread.q025, spread.median, spread.q975, amount(input.at(0.025)),
                       amount(input.at(0.975)), "posterior uncertainty"});
  }
  results.tables["posterior"] = std::move(sample);
  results.tables["calibration"] = std::move(estimates);
}

void add_fit(Results& results, const std::vector<Target>& targets, const Points& fitted,
             std::size_t search_runs, const Found& found, const std::vector<Input>& inputs) {
  // About a quarter of the search's runs bear on where the best fit lies.
  const double search_share = search_runs == 0 ? 0 : 4 / static_cast<double>(search_runs);
  Table fit({"outcome", "year", "value", "sd", "fitted", "se", "q025", "q975", "z", "search_se",
             "from", "to", "interval"});
  std::vector<TargetCheck> checks;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const Target& target = targets[i];
    const Summary runs = summarise(fitted[i]);
    const double noise = runs.n > 1 ? runs.sd : 0;
    const double se = noise / std::sqrt(runs.n);
    const bool emulated = !found.expected.empty();
    const TargetCheck& check = checks.emplace_back(
        TargetCheck{.target = target,
                    .runs = runs.n,
                    .mean = runs.mean,
                    .se = search_runs > 0 && runs.n < 2 ? missing : se,
                    .z = (runs.mean - target.value) /
                         std::sqrt(target.sd * target.sd + se * se + search_share * noise * noise),
                    .expected = emulated ? target.value + target.sd * found.expected[i] : missing,
                    .search_se = emulated ? target.sd * found.errors[i] : 0});
    fit.add_row({target.outcome, target.year, target.value, target.sd, runs.mean, check.se,
                 runs.q025, runs.q975, check.z, check.search_se, target.match.from, target.match.to,
                 "spread of single runs"});
  }
  results.tables["fit"] = std::move(fit);
  add_verdict(results, checks, found.posterior, inputs);
}

}  // namespace epitie::study
